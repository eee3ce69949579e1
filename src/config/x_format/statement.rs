//! The grammar of `X0-config.keyboard`: `name = a + b`, ended by `;` or the end of the line.

use std::ops::Range;

/// A word, a string without its quotes, or a mark.
#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Word,
    String,
    OpenString,
    Plus,
    Operator(Operator),
    End,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Replace,
    Add,
    Remove,
}

pub(super) struct Statement<'a> {
    pub(super) name: Token<'a>,
    pub(super) operator: Operator,
    /// Never empty.
    pub(super) values: Vec<Token<'a>>,
}

pub(super) struct SyntaxError {
    pub(super) span: Range<usize>,
    pub(super) message: String,
}

impl Statement<'_> {
    pub(super) fn values_span(&self) -> Range<usize> {
        self.values[0].span.start..self.values[self.values.len() - 1].span.end
    }
}

/// The statements of a text. After a bad one, it goes on with the next.
pub(super) struct Statements<'a> {
    text: &'a str,
    next: Token<'a>,
}

impl<'a> Statements<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, next: token_from(text, 0) }
    }

    fn advance(&mut self) -> Token<'a> {
        let following = token_from(self.text, self.next.span.end);
        std::mem::replace(&mut self.next, following)
    }

    fn expect(&mut self, kinds: &[Kind], what: &str) -> Result<Token<'a>, SyntaxError> {
        if kinds.contains(&self.next.kind) { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let what = if self.next.kind == Kind::OpenString { "a closing `\"`" } else { what };
        SyntaxError { span: self.next.span.clone(), message: format!("expected {what}") }
    }

    fn statement(&mut self) -> Result<Statement<'a>, SyntaxError> {
        let name = self.expect(&[Kind::Word], "a name, such as `layout` or `controls`")?;
        let Kind::Operator(operator) = self.next.kind else {
            return Err(self.expected("`=`, `+=` or `-=`"));
        };
        let mut values = Vec::new();
        while values.is_empty() || self.next.kind == Kind::Plus {
            self.advance();
            values.push(self.expect(&[Kind::Word, Kind::String], "a value")?);
        }
        self.expect(&[Kind::End], "`+`, `;` or the end of the line")?;
        Ok(Statement { name, operator, values })
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Result<Statement<'a>, SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.next.kind == Kind::End {
            if self.advance().span.is_empty() {
                return None;
            }
        }
        Some(self.statement().inspect_err(|_| while self.advance().kind != Kind::End {}))
    }
}

/// The first token at or after `position`. At the end of the text, it is an empty [`Kind::End`].
fn token_from(text: &str, position: usize) -> Token<'_> {
    let mut rest = text[position..].trim_start_matches([' ', '\t', '\r', '\x0c']);
    if rest.starts_with('#') || rest.starts_with("//") {
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte);
    let (kind, length) = match rest.as_bytes() {
        [] => (Kind::End, 0),
        [b'\n' | b';', ..] => (Kind::End, 1),
        [b'=', ..] => (Kind::Operator(Operator::Replace), 1),
        [b'+', b'=', ..] => (Kind::Operator(Operator::Add), 2),
        [b'-', b'=', ..] => (Kind::Operator(Operator::Remove), 2),
        [b'+', ..] => (Kind::Plus, 1),
        [b'"', inside @ ..] => match inside.iter().position(|byte| b"\"\n".contains(byte)) {
            Some(end) if inside[end] == b'"' => (Kind::String, end + 2),
            end => (Kind::OpenString, end.unwrap_or(inside.len()) + 1),
        },
        bytes @ [first, ..] if is_word(first) => {
            let length = bytes.iter().take_while(|byte| is_word(byte)).count();
            // The `-` of `controls-=repeat` belongs to the operator.
            (Kind::Word, length - usize::from(bytes[length - 1..].starts_with(b"-=")))
        }
        _ => (Kind::Other, rest.ceil_char_boundary(1)),
    };
    let start = text.len() - rest.len();
    let content = if kind == Kind::String { &rest[1..length - 1] } else { &rest[..length] };
    Token { text: content, span: start..start + length, kind }
}
