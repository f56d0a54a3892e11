// Rhino's interpreter: the language, its library, and calls in both directions.
// jars: rhino
// board: host
import java.util.*;
import org.mozilla.javascript.*;
import org.mozilla.javascript.annotations.*;

public class RhinoScripts {
    public static class Account {
        private int balance;
        public int getBalance() { return balance; }
        public Account deposit(int amount) { balance += amount; return this; }
        public List<String> history() { return new ArrayList<>(List.of("opened")); }
    }

    @SuppressWarnings("serial")
    public static class Counter extends ScriptableObject {
        private int count;
        @Override public String getClassName() { return "Counter"; }
        @JSFunction public int next() { return ++count; }
    }

    public static void main(String[] args) throws Exception {
        try (Context context = Context.enter()) {
            context.setOptimizationLevel(-1);
            context.setLanguageVersion(Context.VERSION_ES6);
            Scriptable scope = context.initStandardObjects();
            ScriptableObject.putProperty(scope, "account", Context.javaToJS(new Account(), scope));
            ScriptableObject.defineClass(scope, Counter.class);
            for (String script : List.of(
                    "function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) } fib(12)",
                    "JSON.stringify({a: [3, 1, 2].sort().map(x => x * 1.5), b: 'a-b'.replace(/(\\w)-(\\w)/, '$2$1')})",
                    "new Date(0).toISOString() + new Map([[1, 2]]).get(1) + new Int8Array(2).length + (0.1 + 0.2).toFixed(3)",
                    "account.deposit(5).deposit(7).balance + account.history().get(0).toUpperCase()",
                    "var list = new java.util.TreeSet(); list.add('b'); list.add('a'); list.first() + java.lang.Math.max(2, 3)",
                    "var c = new Counter(); c.next(); c.next()",
                    "var ran = 'no'; java.util.Optional.of(1).ifPresent(function (x) { ran = x }); ran",
                    "try { null.x } catch (e) { e.name + e.message }",
                    "undefinedName")) {
                try {
                    System.out.println(Context.toString(context.evaluateString(scope, script, "script", 1, null)));
                } catch (RhinoException e) {
                    System.out.println(e.getMessage());
                }
            }
        }
    }
}
