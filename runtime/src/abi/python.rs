//! A compiled program as the host of Python modules.
//!
//! At start-up, generated code binds the *home* of each global that modules may reach. It puts
//! their values there, and each stack's depth in its descriptor, before it asks for anything.
//!
//! The image's last stack is a *spare*. Generated code knows only static descriptors, so a stack
//! that a module adds is moved into the spare when it is selected.

#![allow(unsafe_code)]

use alloc::vec::Vec;
use core::cell::Cell;
use core::ptr::{self, NonNull};
use core::{mem, slice};

use super::image;
use super::operand::Returned;
use super::stack::{self, Stack};
use crate::Borrowed;
use crate::format::Sink;
use crate::lock::Lock;
use crate::python::{Answer, Host, Python, Slot};
use crate::{Result, Value};

/// The home of a machine integer.
pub type Word = &'static Cell<u64>;

/// The home of a value: a tag and a payload.
pub type Home = &'static Cell<[u64; 2]>;

/// A pointer to what [`blob_image`](crate::layout::blob_image) made.
#[repr(transparent)]
pub struct Blob(*const usize);

pub static PROGRAM: Lock<Program> = Lock::new(Program {
    python: None,
    switches: None,
    registers: Vec::new(),
    immutables: Vec::new(),
    named: Vec::new(),
    added: Vec::new(),
    in_spare: None,
});

pub struct Program {
    python: Option<Python>,
    pub switches: Option<Switches>,
    pub registers: Vec<Variable>,
    pub immutables: Vec<Variable>,
    /// The declaration marker of each stack that the program names.
    pub named: Vec<Word>,
    added: Vec<Stack>,
    /// Which of `added` has changed places with the spare.
    in_spare: Option<usize>,
}

// SAFETY: other threads reach it only while they hold Python's lock and the program's own waits.
unsafe impl Send for Program {}

#[derive(Clone, Copy)]
pub struct Switches {
    pub flags: Word,
    pub interrupt_printing: Word,
    /// The address of the current stack, or 0.
    pub selection: Word,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub home: Home,
    /// Holds 1 once it is declared.
    pub marker: Word,
}

impl Variable {
    #[inline]
    fn read(self) -> Option<Value> {
        let [tag, payload] = self.home.get();
        // SAFETY: the home owns a value.
        (self.marker.get() != 0)
            .then(|| unsafe { Borrowed::from_words(tag as u8, payload) }.clone())
    }

    #[inline]
    fn write(self, value: Value) {
        self.marker.set(1);
        let [tag, payload] = self.home.replace(Returned::from(value).into_words());
        // SAFETY: the home owned this value, and now has another.
        drop(unsafe { Borrowed::from_words(tag as u8, payload).assume_owned() });
    }
}

impl Program {
    pub fn start_python(&mut self, bridge: Blob, manifest: &str) -> Result<()> {
        if self.python.is_none() {
            // SAFETY: the image is a length and then that many bytes.
            let bridge = unsafe { slice::from_raw_parts(bridge.0.add(1).cast(), *bridge.0) };
            self.python = Some(Python::start(bridge, manifest, image::command())?);
        }
        Ok(())
    }

    #[inline]
    pub fn serve(&mut self, request: usize, operand: &Value) -> Answer {
        self.python.map_or(Answer::Unknown, |python| python.serve(self, request, operand))
    }

    pub fn write_stacks(&self, sink: &mut dyn Sink) {
        image::with_stacks(|stacks| stack::write_created(sink, stacks.iter().chain(&self.added)));
    }

    /// The index in the image of a stack's descriptor, or else its index in `added`.
    #[inline]
    fn locate(&self, stack: usize) -> core::result::Result<usize, usize> {
        match stack.checked_sub(self.named.len()) {
            None => Ok(stack),
            added if added == self.in_spare => Ok(self.named.len()),
            Some(added) => Err(added),
        }
    }

    #[inline]
    fn stack(&self, stack: usize) -> &Stack {
        match self.locate(stack) {
            // SAFETY: generated code is waiting, so only this host uses the descriptor.
            Ok(index) => unsafe { image::stack(index).as_ref() },
            Err(added) => &self.added[added],
        }
    }

    #[inline]
    fn stack_mut(&mut self, stack: usize) -> &mut Stack {
        match self.locate(stack) {
            // SAFETY: as above.
            Ok(index) => unsafe { image::stack(index).as_mut() },
            Err(added) => &mut self.added[added],
        }
    }

    fn move_into_spare(&mut self, added: usize) -> NonNull<Stack> {
        let mut spare = image::stack(self.named.len());
        for exchanged in self.in_spare.replace(added).into_iter().chain([added]) {
            // SAFETY: as above.
            mem::swap(unsafe { spare.as_mut() }, &mut self.added[exchanged]);
        }
        spare
    }
}

impl Host for Program {
    #[inline]
    fn read(&self, slot: Slot) -> Option<Value> {
        let is_set = |word: Word, bits| Some(Value::Bool(word.get() & bits != 0));
        match slot {
            Slot::Register(index) => self.registers[index].read(),
            Slot::Immutable(index) => self.immutables[index].read(),
            Slot::Flag(bit) => is_set(self.switches?.flags, bit),
            Slot::InterruptPrinting => is_set(self.switches?.interrupt_printing, 1),
        }
    }

    #[inline]
    fn write(&mut self, slot: Slot, value: Value) {
        let Some(Switches { flags, interrupt_printing, .. }) = self.switches else { return };
        match slot {
            Slot::Register(index) => self.registers[index].write(value),
            Slot::Immutable(index) => self.immutables[index].write(value),
            Slot::Flag(bit) => flags.update(|it| if value.truth() { it | bit } else { it & !bit }),
            Slot::InterruptPrinting => interrupt_printing.set(value.truth().into()),
        }
    }

    fn argument(&self, index: usize) -> Value {
        image::argument(index)
    }

    #[inline]
    fn selected(&self) -> Option<usize> {
        let address = self.switches?.selection.get() as usize;
        let index = address.checked_sub(image::stack(0).addr().get())? / size_of::<Stack>();
        Some(if index < self.named.len() { index } else { index + self.in_spare? })
    }

    fn select(&mut self, stack: Option<usize>) {
        let descriptor = stack.map_or(ptr::null_mut(), |stack| match self.locate(stack) {
            Ok(index) => image::stack(index).as_ptr(),
            Err(added) => self.move_into_spare(added).as_ptr(),
        });
        if let Some(switches) = self.switches {
            switches.selection.set(descriptor.addr() as u64);
        }
    }

    fn add_stack(&mut self, name: &str) -> usize {
        self.added.push(Stack::named(name));
        self.named.len() + self.added.len() - 1
    }

    fn create_stack(&mut self, stack: usize) {
        self.stack_mut(stack).create();
        if let Some(marker) = self.named.get(stack) {
            marker.set(1);
        }
    }

    fn remove_stack(&mut self, stack: usize) {
        self.stack_mut(stack).creation_order = 0;
        if let Some(marker) = self.named.get(stack) {
            marker.set(0);
        }
    }

    fn creation_order(&self, stack: usize) -> usize {
        self.stack(stack).creation_order
    }

    #[inline]
    fn depth(&self, stack: usize) -> usize {
        self.stack(stack).depth
    }

    #[inline]
    fn item(&self, stack: usize, position: usize) -> Value {
        self.stack(stack).item(position).clone()
    }

    #[inline]
    fn replace(&mut self, stack: usize, position: usize, item: Value) {
        self.stack_mut(stack).replace(position, item);
    }

    #[inline]
    fn insert(&mut self, stack: usize, position: usize, item: Value) {
        self.stack_mut(stack).insert(position, item);
    }

    #[inline]
    fn remove(&mut self, stack: usize, position: usize) -> Value {
        self.stack_mut(stack).remove(position)
    }
}
