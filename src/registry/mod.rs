//! The list of models, layouts, variants and options.
