/** Recursion, and calls through a class and an interface. Argument: rounds. */
public class Calls {
    interface Expression {
        int at(int x);
    }

    record Constant(int value) implements Expression {
        public int at(int x) { return value; }
    }

    record Variable() implements Expression {
        public int at(int x) { return x; }
    }

    abstract static class Binary implements Expression {
        Expression left;
        Expression right;

        abstract int combine(int a, int b);

        public int at(int x) { return combine(left.at(x), right.at(x)); }
    }

    static final class Sum extends Binary {
        int combine(int a, int b) { return a + b; }
    }

    static final class Product extends Binary {
        int combine(int a, int b) { return a * b + 1; }
    }

    static Expression tree(int depth, int seed) {
        if (depth == 0) return seed % 3 == 0 ? new Variable() : new Constant(seed % 11);
        Binary node = seed % 2 == 0 ? new Sum() : new Product();
        node.left = tree(depth - 1, seed * 3 + 1);
        node.right = tree(depth - 1, seed * 5 + 2);
        return node;
    }

    static int fibonacci(int n) {
        return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
    }

    public static void main(String[] args) {
        Expression expression = tree(8, 1);
        long total = 0;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            total += fibonacci(24);
            for (int x = 0; x < 200; x++) total += expression.at(x + round);
        }
        System.out.println("result " + total);
    }
}
