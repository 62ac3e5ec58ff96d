//! Python objects that the program holds.

use alloc::string::String;
use core::fmt;

use vertigo_python_interface::{Handle, Objects, Sink, Style};

use super::Shared;
use crate::format;

/// A Python object of no kind that the language has. An exception in any of its methods ends the
/// program with an error at the current site.
#[derive(Clone)]
#[repr(transparent)]
pub struct Object(Shared<Reference>);

/// It carries its own way to the bridge, so a program that makes no object links none of that.
struct Reference {
    handle: Handle,
    bridge: &'static Objects,
}

impl Object {
    pub(crate) fn new(handle: Handle, bridge: &'static Objects) -> Self {
        (bridge.retain)(handle);
        Self(Shared::new(Reference { handle, bridge }))
    }

    pub(crate) fn handle(&self) -> Handle {
        self.0.handle
    }

    pub(crate) fn bridge(&self) -> &'static Objects {
        self.0.bridge
    }

    #[cold]
    pub(crate) fn truth(&self) -> bool {
        (self.bridge().truth)(self.handle())
    }

    #[cold]
    pub(crate) fn write(&self, sink: &mut dyn format::Sink, style: Style) {
        let mut put = |bytes: &[u8]| sink.put(str::from_utf8(bytes).unwrap_or_default());
        (self.bridge().write)(self.handle(), style, &mut Sink::new(&mut put));
    }

    #[cold]
    pub(crate) fn describe(&self) -> String {
        let mut description = String::from("a Python object of type ");
        self.write(&mut description, Style::TypeName);
        description
    }
}

impl Drop for Reference {
    fn drop(&mut self) {
        (self.bridge.release)(self.handle);
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.handle().fmt(formatter)
    }
}
