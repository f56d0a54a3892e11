//! Building traces by hand, for one object and three threads.

use rookery_abi::object::Ref;
use rookery_abi::program::SourceFlags;
use rookery_abi::trace::{Action, BY_THE_VM, Head, Site, VERSION};
use rookery_jdmm::symbols::{Field, Frame, Layout, Symbols};
use rookery_jdmm::{Checker, Fault};

pub const HOME: u32 = 3;
pub const MANAGER: u32 = 4;
pub const BOX: Ref = Ref::heap(HOME, 0x1000);
pub const BOX_BYTES: u32 = 24;
pub const X: u32 = 8;
pub const Y: u32 = 12;
pub const FLAG: u32 = 16;
/// The class of arrays of ints. Any other is that of `BOX`.
pub const INTS: u32 = 1;

/// Code addresses below this are lines of `Demo.java`; the others are in these classes of the JDK.
pub const IN_ARRAY_LIST: u32 = 1000;
pub const IN_CONCURRENT_MAP: u32 = 2000;

/// A thread, and the core and place that it acts at.
#[derive(Clone, Copy)]
pub struct Actor {
    pub thread: Ref,
    pub core: u32,
    pub site: Site,
}

pub const A: Actor = Actor::new(0);
pub const B: Actor = Actor::new(1);
/// Runs at the object's home.
pub const H: Actor = Actor::new(HOME);

impl Actor {
    pub const fn new(core: u32) -> Actor {
        Actor { thread: Ref::heap(core, 0x100), core, site: Site { code: 0, user: 0, entry: 0 } }
    }

    pub fn on(self, core: u32) -> Actor {
        Actor { core, ..self }
    }

    pub fn line(self, code: u32) -> Actor {
        Actor { site: Site { code, user: 0, entry: 0 }, ..self }
    }

    /// Inside library code, called from its line.
    pub fn inside(self, code: u32) -> Actor {
        Actor { site: Site { code, user: self.site.code, entry: 0 }, ..self }
    }

    pub fn head(self, action: Action) -> Head {
        Head::new(action, self.core).by(self.thread).at(self.site)
    }
}

pub struct Names;

impl Symbols for Names {
    fn frames(&self, code: u32) -> Vec<Frame> {
        let (class, flags) = match code {
            IN_CONCURRENT_MAP.. => ("java.util.concurrent.ConcurrentHashMap", SourceFlags::LIBRARY),
            IN_ARRAY_LIST.. => ("java.util.ArrayList", SourceFlags::LIBRARY),
            _ => ("Demo", SourceFlags::empty()),
        };
        let file = format!("{}.java", class.rsplit('.').next().unwrap());
        vec![Frame { class: class.into(), method: "run".into(), file, line: code as i32, flags }]
    }

    fn layout(&self, class: u32, _statics: bool) -> Layout {
        if class == INTS {
            return Layout { name: "int[]".into(), fields: Vec::new(), element_bytes: Some(4) };
        }
        let field =
            |name: &str, offset| Field { name: format!("Box.{name}"), offset, volatile: offset == FLAG };
        let fields = vec![field("x", X), field("y", Y), field("flag", FLAG)];
        Layout { name: "Box".into(), fields, element_bytes: None }
    }
}

pub struct Script {
    pub checker: Checker<'static>,
    pub fault: Option<Fault>,
}

impl Script {
    /// The object exists, and `A` has started `B` and `H`.
    pub fn new() -> Script {
        let mut script = Script { checker: Checker::new(&Names), fault: None };
        script.say(Head::new(Action::Begin, 0).with(VERSION));
        script.say(Head::new(Action::Share, HOME).on(BOX, 0, BOX_BYTES));
        script.say(A.head(Action::Start).with(BY_THE_VM)).spawn(A, B).spawn(A, H);
        script
    }

    fn feed(&mut self, record: &[u8]) {
        assert_eq!(self.fault, None, "a fault came before the last record");
        self.fault = self.checker.feed(record).err();
    }

    pub fn say(&mut self, head: Head) -> &mut Self {
        head.emit(|record| self.feed(record));
        self
    }

    pub fn value(&mut self, head: Head, offset: u32, value: u32) -> &mut Self {
        self.word(head, BOX, offset, value)
    }

    pub fn word(&mut self, head: Head, object: Ref, offset: u32, value: u32) -> &mut Self {
        head.on(object, offset, 4).emit_data(&value.to_le_bytes(), |record| self.feed(record));
        self
    }

    pub fn read(&mut self, by: Actor, offset: u32, value: u32) -> &mut Self {
        self.value(by.head(Action::Read), offset, value)
    }

    pub fn write(&mut self, by: Actor, offset: u32, value: u32) -> &mut Self {
        self.value(by.head(Action::Write), offset, value)
    }

    pub fn write_back(&mut self, core: u32, offset: u32, value: u32) -> &mut Self {
        self.value(Head::new(Action::WriteBack, core), offset, value)
    }

    /// As the fabric reports it.
    pub fn fetch(&mut self, core: u32) -> &mut Self {
        self.say(Head::new(Action::Fetch, core).on(Ref::heap(HOME, 0), BOX.offset(), BOX_BYTES))
    }

    pub fn invalidate(&mut self, core: u32) -> &mut Self {
        self.say(Head::new(Action::InvalidateAll, core))
    }

    /// An action on the object as a whole.
    pub fn does(&mut self, by: Actor, action: Action) -> &mut Self {
        self.say(by.head(action).on(BOX, 0, BOX_BYTES))
    }

    pub fn towards(&mut self, by: Actor, action: Action, other: Actor) -> &mut Self {
        self.say(by.head(action).on(other.thread, 0, 0))
    }

    pub fn spawn(&mut self, by: Actor, child: Actor) -> &mut Self {
        self.towards(by, Action::Spawn, child).say(child.head(Action::Start))
    }

    pub fn migrate(&mut self, by: Actor, to: u32) -> &mut Self {
        self.say(by.head(Action::Migrate).with(to))
    }

    pub fn request(&mut self, by: Actor) -> &mut Self {
        self.say(by.head(Action::Request).on(BOX, FLAG, 4).with(by.thread.0))
    }

    /// The manager's side of a volatile access.
    pub fn serve(&mut self, by: Actor, action: Action, value: u32) -> &mut Self {
        self.value(Head::new(action, MANAGER).by(by.thread), FLAG, value)
    }

    pub fn raise_flag(&mut self, by: Actor, value: u32) -> &mut Self {
        self.request(by).serve(by, Action::VolatileWrite, value).write_back(MANAGER, FLAG, value)
    }

    pub fn see_flag(&mut self, by: Actor, value: u32) -> &mut Self {
        self.request(by).fetch(MANAGER).serve(by, Action::VolatileRead, value)
    }

    /// The reports of races, in a trace that must have kept the rules.
    pub fn races(&self) -> Vec<String> {
        assert_eq!(self.fault, None);
        self.checker.races().iter().map(ToString::to_string).collect()
    }
}
