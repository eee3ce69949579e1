use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use zbus::{Message, Variant};

use super::{Bus, Peer};

const NAME: &str = "org.freedesktop.locale1";

type Properties = BTreeMap<&'static str, Variant<'static>>;

/// Stands in for systemd-localed, until it is dropped.
#[derive(Debug)]
pub struct Locale1 {
    /// Its connection.
    pub peer: Peer,
    properties: Arc<Mutex<Properties>>,
}

impl Locale1 {
    /// Takes the name, with these properties set and the other strings empty.
    pub fn start(bus: &Bus, values: &[(&'static str, &'static str)]) -> Self {
        let strings = ["VConsoleKeymap", "X11Layout", "X11Model", "X11Options", "X11Variant"];
        let strings = strings.map(|name| (name, "")).into_iter().chain(values.iter().copied());
        let mut all: Properties = strings.map(|(name, value)| (name, value.into())).collect();
        all.insert("Locale", vec!["LANG=de_DE.UTF-8", "LC_TIME=C"].into());
        let properties = Arc::new(Mutex::new(all));
        let served = properties.clone();
        let peer = Peer::serve(bus, move |call| {
            let header = call.header();
            assert_eq!(header.path().unwrap().as_str(), "/org/freedesktop/locale1");
            assert_eq!(header.interface().unwrap().as_str(), "org.freedesktop.DBus.Properties");
            assert_eq!(header.member().unwrap().as_str(), "GetAll");
            assert_eq!(call.body().deserialize::<&str>().unwrap(), NAME);
            Message::method_return(&header).build(&*served.lock().unwrap()).unwrap()
        });
        peer.own(NAME);
        Self { peer, properties }
    }

    /// Changes a property, and announces that it has changed.
    pub fn set(&self, name: &'static str, value: impl Into<Variant<'static>>) {
        self.properties.lock().unwrap().insert(name, value.into());
        let signal = Message::signal(
            "/org/freedesktop/locale1",
            "org.freedesktop.DBus.Properties",
            "PropertiesChanged",
        );
        self.peer.send(signal.build(&(NAME, Properties::new(), vec![name])));
    }
}
