//! The classes, fields and methods of one seed.

use crate::types::Type::{self, Int};
use crate::{Generator, Habits, Method, Variable};

pub const ARRAY_LENGTH: usize = 8;
const SMALL_METHODS: usize = 12;
const LARGE_METHODS: usize = 6;

impl Generator {
    pub(crate) fn program(&mut self, seed: u64) {
        self.line(format!("final class Seed{seed} {{"));
        self.statics();
        for _ in 0..SMALL_METHODS {
            let nesting = self.pick(&[0, 0, 0, 1, 2]);
            self.static_method(nesting);
        }
        self.hierarchy();
        for _ in 0..LARGE_METHODS {
            self.static_method(3);
        }
        self.line("static void run() {");
        for method in self.methods.split_off(SMALL_METHODS) {
            for round in 0..3 {
                self.habits = Habits::default();
                let arguments: Vec<_> = method.parameters.iter().map(|&ty| self.literal(ty)).collect();
                self.line("try {");
                self.line(format!("Main.mix({}({}));", method.name, arguments.join(", ")));
                self.line("} catch (RuntimeException thrown) {");
                self.line("Main.caught(thrown);");
                self.line("}");
                self.line("inspect();");
                self.line(format!("Main.report(\"{seed} {} {round}\");", method.name));
            }
        }
        self.line("}");
        self.line("}");
    }

    fn statics(&mut self) {
        for ty in Type::all() {
            let elements: Vec<_> = (0..ARRAY_LENGTH).map(|_| self.literal(ty)).collect();
            self.line(format!("static {ty} {ty}Static = {};", elements[0]));
            self.line(format!("static final {ty}[] {ty}Table = {{{}}};", elements.join(", ")));
            self.line(format!("static {ty}[] {ty}Array = {ty}Table.clone();"));
            self.line(format!("static final {ty}[][] {ty}Grid = new {ty}[{ARRAY_LENGTH}][{ARRAY_LENGTH}];"));
        }
        self.line("static final class Late {");
        self.line("static final int CONSTANT = intArray[1]++;");
        self.line("static final long WIDE_CONSTANT = longTable[2] += NodeTable[0].intField--;");
        Type::all().for_each(|ty| self.line(format!("static {ty} {ty}Static = {ty}Table[1];")));
        self.line("}");
        self.line("static void inspect() {");
        for ty in Type::all() {
            self.line(format!("Main.mix({ty}Static);"));
            self.line(format!("for ({ty} element : {ty}Array) Main.mix(element);"));
            self.line(format!("for ({ty} element : {ty}Grid[1]) Main.mix(element);"));
            self.line(format!("if (NodeStatic != null) Main.mix(NodeStatic.{ty}Field);"));
            self.line(format!("{ty}Array = {ty}Table.clone();"));
        }
        self.line("for (Node[] row : NodeGrid) java.util.Arrays.fill(row, new Twig(1));");
        self.line("NodeStatic = new Leaf(2);");
        self.line("}");
    }

    fn hierarchy(&mut self) {
        self.line("interface Marked {}");
        self.line("interface Action {");
        self.line("int apply(int p0);");
        self.line("default int twice(int value) { return apply(apply(value)); }");
        self.line("}");
        self.line("static Action action() {");
        self.line("return p0 -> {");
        self.body(Int, &[Int], 1);
        self.line("};");
        self.line("}");
        self.line("static class Node implements Action {");
        self.line("final int weight;");
        Type::all().for_each(|ty| self.line(format!("{ty} {ty}Field; volatile {ty} {ty}Volatile;")));
        self.line("Node(int weight) { this.weight = intField = weight; NodeField = NodeVolatile = this; }");
        self.instance_method("final int fixed");
        self.instance_method("public int apply");
        self.line("}");
        for (class, parent) in
            [("Leaf", "Node"), ("Twig", "Node implements Marked"), ("Bud", "Leaf implements Marked")]
        {
            self.line(format!("static class {class} extends {parent} {{"));
            self.line(format!("{class}(int weight) {{ super(weight + 1); longField = this.weight; }}"));
            if self.chance(70) {
                self.instance_method("public int apply");
            }
            self.line("}");
        }
    }

    fn instance_method(&mut self, declaration: &str) {
        let (locking, nesting) = (if self.chance(15) { "synchronized " } else { "" }, self.pick(&[0, 1, 2]));
        self.line(format!("{locking}{declaration}(int p0) {{"));
        self.is_instance = true;
        self.body(Int, &[Int], nesting);
        self.is_instance = false;
        self.line("}");
    }

    fn static_method(&mut self, nesting: u8) {
        self.habits.variety = 60;
        let parameters: Vec<_> = (0..self.random.u8(1..5)).map(|_| self.some_type()).collect();
        let (name, result) = (self.fresh_name("m"), self.some_type());
        let declared: Vec<_> =
            parameters.iter().enumerate().map(|(index, ty)| format!("{ty} p{index}")).collect();
        let locking = if self.chance(5) { "synchronized " } else { "" };
        self.line(format!("static {locking}{result} {name}({}) {{", declared.join(", ")));
        self.body(result, &parameters, nesting);
        self.line("}");
        self.methods.push(Method { name, parameters, result });
    }

    /// The parameters are `p0`, `p1` and so on.
    fn body(&mut self, result: Type, parameters: &[Type], nesting: u8) {
        self.habits = Habits {
            calls: self.pick(&[0, 10, 25]),
            memory: self.pick(&[0, 15, 40]),
            faults: self.pick(&[0, 0, 2, 10]),
            handlers: self.pick(&[0, 15, 40]),
            variety: self.pick(&[0, 40, 80]),
        };
        let parameter = |(index, &ty)| Variable { name: format!("p{index}"), ty, is_assignable: true };
        (self.result, self.variables) = (result, parameters.iter().enumerate().map(parameter).collect());
        // Dynamic calls can recurse, and loops multiply the work of those that do not.
        if self.habits.calls > 0 {
            let fallback = self.literal(result);
            self.line(format!("if (--Main.fuel < 0) return {fallback};"));
        }
        if nesting > 0 {
            self.line("int[] ints = intArray;");
            self.has_local_array = true;
            for _ in 0..2 * nesting {
                let ty = self.some_type();
                let value = self.expression(ty, 1);
                self.declare(ty, &value);
            }
            self.block(nesting);
        }
        if nesting > 1 {
            self.variables.clone().iter().for_each(|it| self.line(format!("Main.mix({});", it.name)));
        }
        let value = self.expression(result, 2);
        self.line(format!("return {value};"));
        self.has_local_array = false;
    }
}
