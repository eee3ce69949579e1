//! From the requests of the two interfaces to what serves them.

use smithay::input::Seat;
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::{self as manager, ZwpVirtualKeyboardManagerV1},
    zwp_virtual_keyboard_v1::{self as keyboard, ZwpVirtualKeyboardV1},
};
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::{
    Client, DataInit, Dispatch, DisplayHandle, GlobalDispatch, New, Resource,
};

use super::keyboard::VirtualKeyboardData;
use super::manager::{ManagerData, VirtualKeyboardManager, lock};
use crate::backend::wayland::keyboard::KeyboardHandler;

/// A protocol error must fit in one message.
const REASON_LIMIT: usize = 1000;

impl<D> GlobalDispatch<ZwpVirtualKeyboardManagerV1, ManagerData, D> for VirtualKeyboardManager
where
    D: GlobalDispatch<ZwpVirtualKeyboardManagerV1, ManagerData>
        + Dispatch<ZwpVirtualKeyboardManagerV1, ManagerData>
        + 'static,
{
    fn bind(
        _: &mut D,
        _: &DisplayHandle,
        _: &Client,
        manager: New<ZwpVirtualKeyboardManagerV1>,
        data: &ManagerData,
        init: &mut DataInit<'_, D>,
    ) {
        init.init(manager, data.clone());
    }

    fn can_view(client: Client, data: &ManagerData) -> bool {
        data.accepts(&client)
    }
}

impl<D> Dispatch<ZwpVirtualKeyboardManagerV1, ManagerData, D> for VirtualKeyboardManager
where
    D: KeyboardHandler
        + Dispatch<ZwpVirtualKeyboardManagerV1, ManagerData>
        + Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>>,
{
    fn request(
        _: &mut D,
        client: &Client,
        manager: &ZwpVirtualKeyboardManagerV1,
        request: manager::Request,
        data: &ManagerData,
        _: &DisplayHandle,
        init: &mut DataInit<'_, D>,
    ) {
        let manager::Request::CreateVirtualKeyboard { seat, id } = request else { return };
        let shared = lock(&data.clients).entry(client.id()).or_default().clone();
        let allowed = lock(&shared).quota.add_keyboard();
        init.init(id, VirtualKeyboardData::new(Seat::from_resource(&seat), client.id(), shared));
        if let Err(reason) = allowed {
            manager.post_error(manager::Error::Unauthorized, reason);
        }
    }

    /// The manager has no destructor, so its client has gone.
    fn destroyed(_: &mut D, client: ClientId, _: &ZwpVirtualKeyboardManagerV1, data: &ManagerData) {
        lock(&data.clients).remove(&client);
    }
}

impl<D> Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>, D> for VirtualKeyboardManager
where
    D: KeyboardHandler + Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>>,
{
    fn request(
        state: &mut D,
        _: &Client,
        object: &ZwpVirtualKeyboardV1,
        request: keyboard::Request,
        data: &VirtualKeyboardData<D>,
        _: &DisplayHandle,
        _: &mut DataInit<'_, D>,
    ) {
        if let Err(reason) = data.serve(state, request) {
            let reason = &reason[..reason.floor_char_boundary(REASON_LIMIT)];
            object.post_error(keyboard::Error::NoKeymap, reason.replace('\0', " "));
        }
    }

    fn destroyed(
        state: &mut D,
        _: ClientId,
        _: &ZwpVirtualKeyboardV1,
        data: &VirtualKeyboardData<D>,
    ) {
        data.remove(state);
    }
}
