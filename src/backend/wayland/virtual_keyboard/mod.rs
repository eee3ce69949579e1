//! `zwp_virtual_keyboard_v1`. Smithay's own module would send its keys past our objects.

mod keyboard;
mod quota;
mod read;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use smithay::input::Seat;
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::zwp_virtual_keyboard_manager_v1::{
    Error, Request, ZwpVirtualKeyboardManagerV1,
};
use smithay::reexports::wayland_server::backend::{ClientId, GlobalId};
use smithay::reexports::wayland_server::{
    Client, DataInit, Dispatch, DisplayHandle, GlobalDispatch, New, Resource,
};

pub use keyboard::VirtualKeyboardData;
use quota::Quota;

use super::KeyboardHandler;
use super::dispatch::{Own, ZwpVirtualKeyboardV1};

/// The global through which programs such as `wtype`, on-screen keyboards and input methods type.
///
/// A client's keymap may include no file. A bad one, and too many keyboards or keymaps, end the client
/// with a protocol error that gives the reason.
#[derive(Debug)]
pub struct VirtualKeyboardManager {
    global: GlobalId,
}

impl VirtualKeyboardManager {
    /// Offers the protocol to the clients that `filter` accepts.
    ///
    /// Such a client can type into any window and fire any binding, so accept only those you trust.
    pub fn new<D>(
        display: &DisplayHandle,
        filter: impl Fn(&Client) -> bool + Send + Sync + 'static,
    ) -> Self
    where
        D: GlobalDispatch<ZwpVirtualKeyboardManagerV1, ManagerData> + 'static,
    {
        let data = ManagerData { filter: Arc::new(filter), quotas: Arc::default() };
        Self { global: display.create_global::<D, _, _>(1, data) }
    }

    /// The global, for removing it.
    pub fn global(&self) -> GlobalId {
        self.global.clone()
    }
}

/// The data of the global, and of each object that is bound to it.
#[derive(Clone)]
pub struct ManagerData {
    filter: Arc<dyn Fn(&Client) -> bool + Send + Sync>,
    quotas: Arc<Mutex<FxHashMap<ClientId, Arc<Mutex<Quota>>>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<D> GlobalDispatch<ZwpVirtualKeyboardManagerV1, ManagerData, D> for Own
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
        (data.filter)(&client)
    }
}

impl<D> Dispatch<ZwpVirtualKeyboardManagerV1, ManagerData, D> for Own
where
    D: KeyboardHandler
        + Dispatch<ZwpVirtualKeyboardManagerV1, ManagerData>
        + Dispatch<ZwpVirtualKeyboardV1, VirtualKeyboardData<D>>,
{
    fn request(
        _: &mut D,
        client: &Client,
        manager: &ZwpVirtualKeyboardManagerV1,
        request: Request,
        data: &ManagerData,
        _: &DisplayHandle,
        init: &mut DataInit<'_, D>,
    ) {
        let Request::CreateVirtualKeyboard { seat, id } = request else { return };
        let quota = lock(&data.quotas).entry(client.id()).or_default().clone();
        let allowed = lock(&quota).add_keyboard();
        init.init(id, VirtualKeyboardData::new(Seat::from_resource(&seat), quota));
        if let Err(reason) = allowed {
            manager.post_error(Error::Unauthorized, reason);
        }
    }

    /// The manager has no destructor, so its client has gone.
    fn destroyed(_: &mut D, client: ClientId, _: &ZwpVirtualKeyboardManagerV1, data: &ManagerData) {
        lock(&data.quotas).remove(&client);
    }
}
