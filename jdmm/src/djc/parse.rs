//! The concrete syntax, which `docs/litmus.md` describes.

use super::records::MAX_FIELDS;
use super::syntax::{Class, Expr, Field, Method, Name, Operation, Program, THIS, Value};
use crate::lexer::{Cursor, Parsed, SyntaxError, tokenize};

/// How deep expressions may nest, so that recursion over them cannot exhaust the stack.
pub const MAX_DEPTH: usize = 200;

pub fn parse(source: &str) -> Parsed<Program> {
    let tokens = tokenize(source)?;
    let names = ["this", "_", "run"].map(String::from).into();
    let program = Program { names, classes: vec![], objects: vec![], main: 0, run: 2, observed: vec![] };
    Parser { cursor: Cursor::new(&tokens), program, scope: vec![], depth: 0, uses: vec![] }.program()
}

/// The variable that `first; rest` binds.
pub const IGNORED: Name = 1;

struct Parser<'t, 'a> {
    cursor: Cursor<'t, 'a>,
    program: Program,
    scope: Vec<Name>,
    depth: usize,
    /// Operations that name something, with their lines and operand counts, to check at the end.
    uses: Vec<(Operation, u32, usize)>,
}

impl Parser<'_, '_> {
    fn program(mut self) -> Parsed<Program> {
        let mut class_names = Vec::new();
        while self.cursor.accept("object") {
            let name = self.name()?;
            if self.object(name).is_some() {
                return Err(self
                    .cursor
                    .error(format!("there are two objects `{}`", self.program.names[name])));
            }
            self.cursor.expect(":")?;
            class_names.push((self.cursor.line(), self.name()?));
            self.program.objects.push((name, 0));
        }
        while self.cursor.accept("class") {
            let class = self.class()?;
            self.program.classes.push(class);
        }
        for (object, (line, name)) in class_names.into_iter().enumerate() {
            self.program.objects[object].1 =
                self.program.class(name).ok_or(self.unknown(line, "class", name))?;
        }
        self.cursor.expect("observe")?;
        while !self.cursor.at_end() {
            let (line, name) = (self.cursor.line(), self.name()?);
            let object = self.object(name).ok_or(self.unknown(line, "object", name))?;
            self.cursor.expect(".")?;
            let name = self.name()?;
            let class = &self.program.classes[self.program.objects[object].1];
            let field = class.field(name).ok_or(self.unknown(line, "field", name))?;
            self.program.observed.push((object, field));
            self.cursor.accept(",");
        }
        let main = self.intern("main");
        let runs = |&object: &usize| {
            self.program.classes[self.program.objects[object].1].method(self.program.run).is_some()
        };
        let missing = self.cursor.error("a program needs an object `main` whose class has a method `run`");
        self.program.main = self.object(main).filter(runs).ok_or(missing)?;
        self.check_uses()?;
        Ok(self.program)
    }

    fn check_uses(&self) -> Parsed<()> {
        for &(operation, line, operands) in &self.uses {
            let mut classes = self.program.classes.iter();
            let (known, what, name) = match operation {
                Operation::New(name) => {
                    let fits = |class: &Class| class.name == name && class.fields.len() == operands;
                    (classes.any(fits), "class with that many fields named", name)
                }
                Operation::Read(name) | Operation::Assign(name) => {
                    (classes.any(|class| class.field(name).is_some()), "field", name)
                }
                Operation::Call(name) => {
                    let fits = |method: &Method| method.parameters.len() + 1 == operands;
                    let known = classes.any(|class| class.method(name).is_some_and(fits));
                    (known, "method with that many parameters named", name)
                }
                _ => continue,
            };
            if !known {
                return Err(self.unknown(line, what, name));
            }
        }
        Ok(())
    }

    fn class(&mut self) -> Parsed<Class> {
        let name = self.name()?;
        let fields = self.list(|parser| {
            let volatile = parser.cursor.accept("volatile");
            Ok(Field { volatile, name: parser.name()?, default: parser.type_default()? })
        })?;
        if fields.len() > MAX_FIELDS {
            return Err(self.cursor.error(format!("a class may have at most {MAX_FIELDS} fields")));
        }
        self.cursor.expect("{")?;
        let mut class = Class { name, fields, constructor: Expr::Value(Value::Unit), methods: vec![] };
        while !self.cursor.accept("}") {
            if self.cursor.accept("init") {
                class.constructor = self.body(class.fields.iter().map(|field| field.name).collect())?;
            } else {
                let name = self.name()?;
                let parameters = self.list(|parser| Ok((parser.name()?, parser.type_default()?).0))?;
                self.type_default()?;
                class.methods.push(Method { name, body: self.body(parameters.clone())?, parameters });
            }
        }
        Ok(class)
    }

    /// Reads an optional `: Type` and returns that type's zero. A class type's is `()`, which stands for null.
    fn type_default(&mut self) -> Parsed<Value> {
        if !self.cursor.accept(":") {
            return Ok(Value::Nat(0));
        }
        Ok(match self.cursor.name()? {
            "Nat" => Value::Nat(0),
            "Bool" => Value::Bool(false),
            _ => Value::Unit,
        })
    }

    fn body(&mut self, parameters: Vec<Name>) -> Parsed<Expr> {
        self.scope = parameters;
        self.scope.push(THIS);
        self.cursor.expect("{")?;
        self.cursor.accept("return");
        let body = self.sequence()?;
        self.cursor.expect("}")?;
        Ok(body)
    }

    fn sequence(&mut self) -> Parsed<Expr> {
        let first = self.expression()?;
        if !self.cursor.accept(";") || self.cursor.peek(0) == "}" {
            return Ok(first);
        }
        Ok(Expr::Let(IGNORED, first.into(), self.nested(Self::sequence)?.into()))
    }

    fn nested(&mut self, part: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.too_deep());
        }
        let expression = part(self)?;
        self.depth -= 1;
        Ok(expression)
    }

    fn expression(&mut self) -> Parsed<Expr> {
        if self.cursor.accept("let") {
            let name = self.name()?;
            self.type_default()?;
            self.cursor.expect("=")?;
            let first = self.nested(Self::expression)?;
            self.cursor.expect("in")?;
            self.scope.push(name);
            let rest = self.nested(Self::sequence)?;
            self.scope.pop();
            return Ok(Expr::Let(name, first.into(), rest.into()));
        }
        if self.cursor.accept("if") {
            let test = self.nested(Self::expression)?;
            self.cursor.expect("then")?;
            let yes = self.nested(Self::expression)?;
            self.cursor.expect("else")?;
            return Ok(Expr::If(test.into(), yes.into(), self.nested(Self::expression)?.into()));
        }
        let left = self.sum()?;
        if self.cursor.accept("==") {
            let right = self.sum()?;
            return self.apply(Operation::Equal, vec![left, right]);
        }
        match left {
            Expr::Apply(Operation::Read(field), object) if self.cursor.accept(":=") => {
                let value = self.nested(Self::expression)?;
                self.apply(Operation::Assign(field), vec![value, object[0].clone()])
            }
            _ => Ok(left),
        }
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let mut sum = self.selection()?;
        while self.cursor.accept("+") {
            let next = self.selection()?;
            sum = self.apply(Operation::Add, vec![sum, next])?;
        }
        Ok(sum)
    }

    fn selection(&mut self) -> Parsed<Expr> {
        let mut receiver = self.atom()?;
        while self.cursor.accept(".") {
            let member = self.cursor.name()?;
            let called = self.cursor.peek(0) == "(";
            let mut operands =
                if called { self.list(|parser| parser.nested(Self::expression))? } else { vec![] };
            let operation = match (member, called, operands.len()) {
                ("monitorenter", false, _) => Operation::MonitorEnter,
                ("monitorexit", false, _) => Operation::MonitorExit,
                (_, false, _) => Operation::Read(self.intern(member)),
                ("start", _, 0) => Operation::Start,
                ("join", _, 0) => Operation::Join,
                ("interrupt", _, 0) => Operation::Interrupt,
                ("interrupted", _, 0) => Operation::Interrupted,
                _ => Operation::Call(self.intern(member)),
            };
            operands.push(receiver);
            receiver = self.apply(operation, operands)?;
        }
        Ok(receiver)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        if let Some(number) = self.cursor.number() {
            return Ok(Expr::Value(Value::Nat(number)));
        }
        if self.cursor.accept("(") {
            let inner = if self.cursor.peek(0) == ")" {
                Expr::Value(Value::Unit)
            } else {
                self.nested(Self::sequence)?
            };
            self.cursor.expect(")")?;
            return Ok(inner);
        }
        let line = self.cursor.line();
        match self.cursor.name().map_err(|_| self.cursor.expected("an expression"))? {
            truth @ ("true" | "false") => Ok(Expr::Value(Value::Bool(truth == "true"))),
            "new" => {
                let class = self.name()?;
                let arguments = self.list(|parser| parser.nested(Self::expression))?;
                self.apply(Operation::New(class), arguments)
            }
            text => match self.intern(text) {
                name if self.scope.contains(&name) => Ok(Expr::Variable(name)),
                name => {
                    let object = self.object(name).ok_or(self.unknown(line, "variable or object", name))?;
                    Ok(Expr::Value(Value::Ref(object)))
                }
            },
        }
    }

    fn apply(&mut self, operation: Operation, operands: Vec<Expr>) -> Parsed<Expr> {
        self.uses.push((operation, self.cursor.line(), operands.len()));
        let applied = Expr::Apply(operation, operands.into());
        if applied.depth() > MAX_DEPTH { Err(self.too_deep()) } else { Ok(applied) }
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.expect("(")?;
        let mut items = Vec::new();
        while !self.cursor.accept(")") {
            if !items.is_empty() {
                self.cursor.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Parsed<Name> {
        let text = self.cursor.name()?;
        Ok(self.intern(text))
    }

    fn intern(&mut self, text: &str) -> Name {
        let names = &mut self.program.names;
        names.iter().position(|name| name == text).unwrap_or_else(|| {
            names.push(text.into());
            names.len() - 1
        })
    }

    fn object(&self, name: Name) -> Option<usize> {
        self.program.objects.iter().position(|&(found, _)| found == name)
    }

    fn unknown(&self, line: u32, what: &str, name: Name) -> SyntaxError {
        SyntaxError { line, message: format!("there is no {what} `{}`", self.program.names[name]) }
    }

    fn too_deep(&self) -> SyntaxError {
        self.cursor.error(format!("expressions nest more than {MAX_DEPTH} deep; split this into methods"))
    }
}
