//! Shorthand for the protocols that Smithay does not implement.

/// Implements `Dispatch` for an interface and its data, from the arms of a match on its requests.
macro_rules! on_request {
    ($interface:ty, $data:ty, |$demo:pat_param, $object:pat_param, $state:pat_param, $init:pat_param| $($arms:tt)*) => {
        impl wayland_server::Dispatch<$interface, $data> for Demo {
            fn request(
                $demo: &mut Self,
                _: &wayland_server::Client,
                $object: &$interface,
                request: <$interface as wayland_server::Resource>::Request,
                $state: &$data,
                _: &wayland_server::DisplayHandle,
                $init: &mut wayland_server::DataInit<'_, Self>,
            ) {
                match request {
                    $($arms)*
                    _ => {}
                }
            }
        }
    };
}

/// Implements `GlobalDispatch` for a global that any client may bind, with default data.
macro_rules! open_global {
    ($interface:ty, $data:ty) => {
        impl wayland_server::GlobalDispatch<$interface, ()> for Demo {
            fn bind(
                _: &mut Self,
                _: &wayland_server::DisplayHandle,
                _: &wayland_server::Client,
                object: wayland_server::New<$interface>,
                _: &(),
                data_init: &mut wayland_server::DataInit<'_, Self>,
            ) {
                data_init.init(object, <$data>::default());
            }
        }
    };
}

pub(super) use {on_request, open_global};
