//! The rules by which one thread steps on one core. Each checks its premises and gives `None` if one fails.

use super::Rule;
use super::parse::IGNORED;
use super::state::{Action, Life, Object, State, Variable};
use super::syntax::{Expr, Name, Operation, Program, Reference, THIS, Value};

/// The conclusion of a rule: its name, its action and what the redex becomes.
pub type Conclusion = (Rule, Option<Action>, Expr);

const UNIT: Expr = Expr::Value(Value::Unit);

/// `H; C; D ⊢ c<r, e>`. A rule that fails may leave `state` half changed.
pub struct Local<'a> {
    pub program: &'a Program,
    pub state: &'a mut State,
    pub thread: Reference,
}

impl Local<'_> {
    /// Reduces an expression whose operands are all values.
    pub fn reduce(&mut self, redex: &Expr) -> Option<Conclusion> {
        let (operation, operands) = match redex {
            Expr::Value(_) | Expr::Variable(_) => return None,
            Expr::Let(name, first, rest) => {
                return Some((Rule::Let, None, rest.substitute(*name, first.value()?)));
            }
            Expr::If(test, yes, no) => {
                return match test.value()? {
                    Value::Bool(true) => Some((Rule::IfTrue, None, Expr::clone(yes))),
                    Value::Bool(false) => Some((Rule::IfFalse, None, Expr::clone(no))),
                    _ => None,
                };
            }
            Expr::Apply(operation, operands) => (*operation, operands),
        };
        let values: Vec<Value> = operands.iter().filter_map(Expr::value).collect();
        let computed = |value| Some((Rule::Operator, None, Expr::Value(value)));
        match (operation, &values[..]) {
            (Operation::Add, &[Value::Nat(a), Value::Nat(b)]) => computed(Value::Nat(a.checked_add(b)?)),
            (Operation::Equal, &[a, b]) => computed(Value::Bool(a == b)),
            (Operation::New(class), arguments) => self.construct(class, arguments),
            (Operation::Call(method), &[ref arguments @ .., Value::Ref(r)]) => {
                self.call(r, method, arguments)
            }
            (Operation::Read(field), &[Value::Ref(r)]) => match self.variable(r, field)? {
                (variable, true) => self.volatile(variable, None),
                (variable, false) => self.field(variable),
            },
            (Operation::Assign(field), &[value, Value::Ref(r)]) => match self.variable(r, field)? {
                (variable, true) => self.volatile(variable, Some(value)),
                (variable, false) => Some(self.assign(variable, value)),
            },
            (Operation::MonitorEnter, &[Value::Ref(r)]) => self.monitor_enter(r),
            (Operation::MonitorExit, &[Value::Ref(r)]) => self.monitor_exit(r),
            (Operation::Join, &[Value::Ref(r)]) => self.join(r),
            (Operation::Interrupt, &[Value::Ref(r)]) => self.interrupt(r),
            (Operation::Interrupted, &[Value::Ref(r)]) => self.interrupted(r),
            _ => None,
        }
    }

    /// The variable `object.name`, and whether it is volatile.
    fn variable(&self, object: Reference, name: Name) -> Option<(Variable, bool)> {
        let class = &self.program.classes[self.state.heap[object].class];
        let field = class.field(name)?;
        Some(((object, field), class.fields[field].volatile))
    }

    fn construct(&mut self, class: Name, arguments: &[Value]) -> Option<Conclusion> {
        let index = self.program.class(class)?;
        let (class, object) = (&self.program.classes[index], self.state.heap.len());
        self.state.heap.push(Object::new(self.program, index));
        let body = bind(&class.constructor, class.fields.iter().map(|field| field.name), arguments, object);
        let then_object = Expr::Let(IGNORED, body.into(), Expr::Value(Value::Ref(object)).into());
        Some((Rule::New, Some(Action::Initialize(object)), then_object))
    }

    fn call(&self, object: Reference, name: Name, arguments: &[Value]) -> Option<Conclusion> {
        let method = self.program.classes[self.state.heap[object].class].method(name)?;
        let body = || bind(&method.body, method.parameters.iter().copied(), arguments, object);
        (method.parameters.len() == arguments.len()).then(|| (Rule::Call, None, body()))
    }

    fn field(&self, variable @ (object, field): Variable) -> Option<Conclusion> {
        let core = self.state.core_of(self.thread);
        let (rule, value) = match core.buffer.get(&variable) {
            Some(&value) => (Rule::FieldDirty, value),
            None => (Rule::Field, core.cache.get(&object)?[field]),
        };
        Some((rule, Some(Action::Read(variable, value)), Expr::Value(value)))
    }

    fn assign(&mut self, variable: Variable, value: Value) -> Conclusion {
        self.state.core_of_mut(self.thread).buffer.insert(variable, value);
        (Rule::Assign, Some(Action::Write(variable, value)), Expr::Value(value))
    }

    /// A volatile access takes two steps: one takes the field's synthetic lock, the next uses and frees it.
    fn volatile(
        &mut self,
        variable @ (object, field): Variable,
        written: Option<Value>,
    ) -> Option<Conclusion> {
        let Some(holder) = self.state.heap[object].field_locks[field] else {
            self.state.object_mut(object).field_locks[field] = Some(self.thread);
            let rule = if written.is_some() { Rule::VolatileWriteL } else { Rule::VolatileReadL };
            return Some((rule, None, self.state.threads[&self.thread].body.as_ref()?.redex().clone()));
        };
        let core = self.state.core_of(self.thread);
        require(
            holder == self.thread && if written.is_some() { core.can_release() } else { core.can_acquire() },
        )?;
        let object = self.state.object_mut(object);
        object.field_locks[field] = None;
        let value = written.unwrap_or(object.fields[field]);
        object.fields[field] = value;
        Some(match written {
            Some(_) => {
                (Rule::VolatileWrite, Some(Action::VolatileWrite(variable, value)), Expr::Value(value))
            }
            None => (Rule::VolatileRead, Some(Action::VolatileRead(variable, value)), Expr::Value(value)),
        })
    }

    fn monitor_enter(&mut self, object: Reference) -> Option<Conclusion> {
        let (rule, count) = match self.state.heap[object].monitor {
            None if self.state.core_of(self.thread).can_acquire() => (Rule::MonitorEnter, 1),
            Some((owner, count)) if owner == self.thread => (Rule::NestedMonitorEnter, count + 1),
            _ => return None,
        };
        self.state.object_mut(object).monitor = Some((self.thread, count));
        Some((rule, Some(Action::Lock(object)), UNIT))
    }

    fn monitor_exit(&mut self, object: Reference) -> Option<Conclusion> {
        let (owner, count) = self.state.heap[object].monitor?;
        require(owner == self.thread && (count > 1 || self.state.core_of(self.thread).can_release()))?;
        self.state.object_mut(object).monitor = (count > 1).then_some((owner, count - 1));
        let rule = if count > 1 { Rule::NestedMonitorExit } else { Rule::MonitorExit };
        Some((rule, Some(Action::Unlock(object)), UNIT))
    }

    fn join(&self, other: Reference) -> Option<Conclusion> {
        require(self.state.core_of(self.thread).can_acquire() && self.life(other) == Some(Life::Finished))?;
        Some((Rule::Join, Some(Action::Join(other)), UNIT))
    }

    fn interrupt(&mut self, other: Reference) -> Option<Conclusion> {
        require(self.state.core_of(self.thread).can_release() && self.life(other) == Some(Life::Started))?;
        self.state.object_mut(other).life = Some(Life::Interrupted);
        Some((Rule::Interrupt, Some(Action::Interrupt(other)), UNIT))
    }

    /// The paper's two rules both yield `()`, which would leave a program no way to learn the answer.
    fn interrupted(&self, other: Reference) -> Option<Conclusion> {
        if self.life(other)? != Life::Interrupted {
            return Some((Rule::InterruptedF, None, Expr::Value(Value::Bool(false))));
        }
        require(self.state.core_of(self.thread).can_acquire())?;
        Some((Rule::InterruptedT, Some(Action::InterruptSeen(other)), Expr::Value(Value::Bool(true))))
    }

    pub fn start(&mut self) -> Option<Conclusion> {
        require(
            self.state.core_of(self.thread).can_acquire() && self.life(self.thread) == Some(Life::Spawned),
        )?;
        self.state.object_mut(self.thread).life = Some(Life::Started);
        let run =
            Expr::Apply(Operation::Call(self.program.run), [Expr::Value(Value::Ref(self.thread))].into());
        Some((Rule::Start, Some(Action::Start), run))
    }

    /// The paper asks for the state `started` alone, in which an interrupted thread could never end.
    pub fn finish(&mut self) -> Option<Conclusion> {
        let alive = matches!(self.life(self.thread)?, Life::Started | Life::Interrupted);
        require(alive && self.state.core_of(self.thread).can_release())?;
        self.state.object_mut(self.thread).life = Some(Life::Finished);
        Some((Rule::Finish, Some(Action::Finish), UNIT))
    }

    pub fn fetch(&mut self, object: Reference) -> Option<(Rule, Action)> {
        let fields = self.state.heap.get(object)?.fields.clone();
        self.state.core_of_mut(self.thread).cache.insert(object, fields);
        Some((Rule::Fetch, Action::Fetch(object)))
    }

    /// The cached copy is updated if there still is one, as the paper's prose says; its rule demands one.
    pub fn write_back(&mut self, variable @ (object, field): Variable) -> Option<(Rule, Action)> {
        let core = self.state.core_of_mut(self.thread);
        let value = core.buffer.remove(&variable)?;
        if let Some(cached) = core.cache.get_mut(&object) {
            cached[field] = value;
        }
        self.state.object_mut(object).fields[field] = value;
        Some((Rule::WriteBack, Action::WriteBack(variable, value)))
    }

    pub fn invalidate(&mut self, object: Reference) -> Option<(Rule, Action)> {
        self.state.core_of_mut(self.thread).cache.remove(&object)?;
        Some((Rule::Invalidate, Action::Invalidate(object)))
    }

    fn life(&self, thread: Reference) -> Option<Life> {
        self.state.heap[thread].life
    }
}

pub fn require(premise: bool) -> Option<()> {
    premise.then_some(())
}

/// `body[arguments/parameters][this/this]`.
fn bind(body: &Expr, parameters: impl Iterator<Item = Name>, arguments: &[Value], this: Reference) -> Expr {
    let bound =
        parameters.zip(arguments).fold(body.clone(), |body, (name, &value)| body.substitute(name, value));
    bound.substitute(THIS, Value::Ref(this))
}
