//! The abstract syntax. Names are indices into the [`Program`]'s tables.

use std::rc::Rc;

/// An index into the heap.
pub type Reference = usize;
/// An index into [`Program::names`].
pub type Name = usize;

/// The name that every program has first.
pub const THIS: Name = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Unit,
    Bool(bool),
    Nat(u32),
    Ref(Reference),
}

/// What is done to a list of operands once they are all values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The operands are the constructor's arguments.
    New(Name),
    Read(Name),
    /// The operands are the value and then the object, which is the order that they are evaluated in.
    Assign(Name),
    /// The receiver is the last operand, for the same reason.
    Call(Name),
    MonitorEnter,
    MonitorExit,
    Start,
    Join,
    Interrupt,
    Interrupted,
    Add,
    Equal,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Value(Value),
    Variable(Name),
    Let(Name, Rc<Expr>, Rc<Expr>),
    If(Rc<Expr>, Rc<Expr>, Rc<Expr>),
    Apply(Operation, Rc<[Expr]>),
}

impl Expr {
    pub fn value(&self) -> Option<Value> {
        if let Expr::Value(value) = self { Some(*value) } else { None }
    }

    /// `self[value/name]`.
    pub fn substitute(&self, name: Name, value: Value) -> Expr {
        let inside = |part: &Expr| Rc::new(part.substitute(name, value));
        match self {
            Expr::Variable(found) if *found == name => Expr::Value(value),
            Expr::Value(_) | Expr::Variable(_) => self.clone(),
            Expr::Let(bound, first, rest) if *bound == name => Expr::Let(name, inside(first), rest.clone()),
            Expr::Let(bound, first, rest) => Expr::Let(*bound, inside(first), inside(rest)),
            Expr::If(test, yes, no) => Expr::If(inside(test), inside(yes), inside(no)),
            Expr::Apply(operation, operands) => Expr::Apply(
                *operation,
                operands.iter().map(|operand| operand.substitute(name, value)).collect(),
            ),
        }
    }

    /// The `e` of `E(e)`: the part that the evaluation contexts say goes next.
    pub fn redex(&self) -> &Expr {
        match self {
            Expr::Let(_, first, _) | Expr::If(first, ..) if first.value().is_none() => first.redex(),
            Expr::Apply(_, operands) => {
                operands.iter().find(|part| part.value().is_none()).map_or(self, Expr::redex)
            }
            _ => self,
        }
    }

    /// `E(result)`: this with its redex replaced.
    pub fn plug(&self, result: Expr) -> Expr {
        match self {
            Expr::Let(name, first, rest) if first.value().is_none() => {
                Expr::Let(*name, first.plug(result).into(), rest.clone())
            }
            Expr::If(test, yes, no) if test.value().is_none() => {
                Expr::If(test.plug(result).into(), yes.clone(), no.clone())
            }
            Expr::Apply(operation, operands) => match operands.iter().position(|part| part.value().is_none())
            {
                Some(hole) => {
                    let mut operands = operands.to_vec();
                    operands[hole] = operands[hole].plug(result);
                    Expr::Apply(*operation, operands.into())
                }
                None => result,
            },
            _ => result,
        }
    }

    pub fn depth(&self) -> usize {
        1 + self.parts().map(Expr::depth).max().unwrap_or(0)
    }

    /// Calls `visit` with every operation in it.
    pub fn operations(&self, visit: &mut impl FnMut(Operation)) {
        if let Expr::Apply(operation, _) = self {
            visit(*operation);
        }
        self.parts().for_each(|part| part.operations(visit));
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (fixed, operands): ([Option<&Expr>; 3], &[Expr]) = match self {
            Expr::Value(_) | Expr::Variable(_) => ([None; 3], &[]),
            Expr::Let(_, first, rest) => ([Some(first), Some(rest), None], &[]),
            Expr::If(test, yes, no) => ([Some(test), Some(yes), Some(no)], &[]),
            Expr::Apply(_, operands) => ([None; 3], operands),
        };
        fixed.into_iter().flatten().chain(operands)
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub volatile: bool,
    /// What the field holds before anything is assigned to it.
    pub default: Value,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    /// These are also the constructor's parameters.
    pub fields: Vec<Field>,
    pub constructor: Expr,
    pub methods: Vec<Method>,
}

impl Class {
    pub fn field(&self, name: Name) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub fn method(&self, name: Name) -> Option<&Method> {
        self.methods.iter().find(|method| method.name == name)
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        self.methods.iter().map(|method| &method.body).chain([&self.constructor])
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub names: Vec<String>,
    pub classes: Vec<Class>,
    /// The name and the class index of each object that exists from the start.
    pub objects: Vec<(Name, usize)>,
    /// The object whose `run` method is the first thread.
    pub main: Reference,
    /// The name `run`.
    pub run: Name,
    /// The fields whose last values make up an outcome, as objects and field indices.
    pub observed: Vec<(Reference, usize)>,
}

impl Program {
    pub fn class(&self, name: Name) -> Option<usize> {
        self.classes.iter().position(|class| class.name == name)
    }

    /// `object.field` for each observed field.
    pub fn observed_names(&self) -> Vec<String> {
        let name = |&(object, field): &(Reference, usize)| {
            let (object, class) = self.objects[object];
            format!("{}.{}", self.names[object], self.names[self.classes[class].fields[field].name])
        };
        self.observed.iter().map(name).collect()
    }

    pub fn show(&self, value: Value) -> String {
        match value {
            Value::Unit => "()".into(),
            Value::Bool(truth) => truth.to_string(),
            Value::Nat(number) => number.to_string(),
            Value::Ref(object) => match self.objects.get(object) {
                Some(&(name, _)) => self.names[name].clone(),
                None => format!("#{object}"),
            },
        }
    }
}
