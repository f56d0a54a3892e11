//! The names of the threads, objects and code that events mention.

use rookery_abi::message::event::{Activity, Event, MAX_FRAMES, Subject};
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_abi::program::SourceFlags;
use rookery_jdmm::symbols::{Frame, Linked, Symbols, decode_string, read_string, read_word};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Names<'a> {
    symbols: Linked<'a>,
    /// The latest name for each reference, which a later thread may reuse.
    threads: HashMap<Ref, Rc<str>>,
    is_lock_class: RefCell<HashMap<u32, bool>>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a [u8]) -> Names<'a> {
        Names { symbols: Linked(program), threads: HashMap::new(), is_lock_class: RefCell::default() }
    }

    pub fn take(&mut self, event: Event, payload: &[u8]) {
        let (thread, name) = match event {
            Event::Named { thread, wide, bytes } => {
                (thread, decode_string(payload.get(..bytes as usize).unwrap_or(payload), wide))
            }
            Event::Numbered { thread, number, has_prefix: true } => {
                (thread, format!("{}{number}", self.thread(thread)))
            }
            Event::Numbered { thread, number, .. } => (thread, format!("Thread-{number}")),
            _ => return,
        };
        self.threads.insert(thread, name.into());
    }

    pub fn thread(&self, thread: Ref) -> Rc<str> {
        self.threads.get(&thread).cloned().unwrap_or_else(|| "(the VM)".into())
    }

    /// The frames that a stack trace would show, innermost first, and whether outer ones are missing.
    pub fn stack(&self, payload: &[u8]) -> (Vec<Frame>, bool) {
        let sites = payload.as_chunks().0;
        let frames = sites.iter().flat_map(|&site| self.symbols.frames(u32::from_le_bytes(site)));
        (
            frames.filter(|frame| !frame.flags.contains(SourceFlags::HIDDEN)).collect(),
            sites.len() == MAX_FRAMES,
        )
    }

    /// The frames at one address, innermost first and the hidden ones too.
    pub fn frames(&self, site: u32) -> Vec<Frame> {
        self.symbols.frames(site)
    }

    /// Whether `code` is the first instruction of a method.
    pub fn is_entry(&self, code: u32) -> bool {
        self.symbols.methods_at(code).is_some_and(|(method, _)| method.code == code)
    }

    /// As in `<0x40201a38> (a Account)`.
    pub fn subject(&self, subject: Subject) -> String {
        format!("<{:#010x}> ({})", subject.object.0, self.kind(subject))
    }

    /// As in `a Account`, the way `jstack` has it.
    pub fn kind(&self, Subject { object, class, is_statics }: Subject) -> String {
        let layout = self.symbols.layout(class, false);
        let byte = |object, offset| self.symbols.byte(object, offset);
        let name = layout.fields.iter().find(|field| field.name == "java.lang.Class.name");
        match name.and_then(|name| read_string(Ref(read_word(object, name.offset, &byte)?), &byte)) {
            _ if is_statics => format!("the statics of {}", layout.name),
            Some(mirrored) => format!("a java.lang.Class for {mirrored}"),
            None => format!("a {}", layout.name),
        }
    }

    /// The plain field or element that the byte at `offset` belongs to.
    pub fn plain_variable(&self, subject: Subject, offset: u32) -> Option<String> {
        let layout = self.symbols.layout(subject.class, subject.is_statics);
        if let Some(bytes) = layout.element_bytes {
            return Some(format!(
                "element {} of a {}",
                offset.checked_sub(ARRAY_ELEMENTS)? / bytes,
                layout.name
            ));
        }
        let field = layout.fields.into_iter().rfind(|field| (1..=offset).contains(&field.offset))?;
        (!field.volatile).then_some(field.name)
    }

    /// Whether the thread is after a monitor or one of the locks of `java.util.concurrent`.
    pub fn is_lock_wait(&self, activity: Activity, subject: Subject) -> bool {
        let is_lock = || {
            let name = self.symbols.layout(subject.class, false).name;
            name.starts_with("java.util.concurrent.locks.") && !name.ends_with("$ConditionObject")
        };
        match activity {
            Activity::Park | Activity::TimedPark if !subject.object.is_null() => {
                *self.is_lock_class.borrow_mut().entry(subject.class).or_insert_with(is_lock)
            }
            _ => activity == Activity::Lock,
        }
    }
}
