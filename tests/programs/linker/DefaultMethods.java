// Which method a call selects: diamonds, superclasses, re-abstraction, bridges, and private methods.
import java.util.List;

public class DefaultMethods {
    interface Top {
        default String who() { return "Top" + secret(); }
        private String secret() { return "!"; }
        static String helper() { return "static of Top"; }
    }

    interface Left extends Top {
        @Override default String who() { return "Left>" + Top.super.who(); }
    }

    interface Right extends Top {}

    interface Again extends Left {
        @Override String who();
    }

    interface Other {
        default String who() { return "Other"; }
    }

    static class Diamond implements Right, Left {}

    static class ViaTop implements Top {}

    static class MoreSpecificBelow extends ViaTop implements Left {}

    static class LessSpecificBelow extends Diamond implements Top, Right {
        @Override public String who() { return "super is " + super.who(); }
    }

    static class Plain {
        public String who() { return "Plain"; }
        String secret() { return "not Top's"; }
    }

    static class ClassWins extends Plain implements Left {}

    static class Both implements Left, Other {
        @Override public String who() { return Other.super.who() + "+" + Left.super.who(); }
    }

    abstract static class Miranda implements Again {
        String twice() { return who() + who(); }
    }

    interface Source<T> {
        T get();
        default Object wrapped() { return List.of(get()); }
    }

    interface Text extends Source<String> {
        @Override default String get() { return "bridged"; }
        @Override default List<?> wrapped() { return List.of(Source.super.wrapped()); }
    }

    public static void main(String[] args) {
        Miranda miranda = new Miranda() {
            @Override public String who() { return "anonymous"; }
        };
        Again lambda = () -> "lambda";
        Top[] all = {new Diamond(), new ViaTop(), new MoreSpecificBelow(), new LessSpecificBelow(), new ClassWins(),
            new Both(), new Right() {}, miranda, lambda};
        for (Top top : all) {
            String again = top instanceof Left left ? left.who() : "-";
            System.out.println(top.who() + " " + again + " " + (top instanceof ViaTop via ? via.who() : "-"));
        }
        Source<String> source = new Text() {};
        System.out.println(miranda.twice() + " " + Top.helper() + " " + source.get() + " " + source.wrapped());
        System.out.println(lambda.equals(lambda) + " " + (all[0].hashCode() == System.identityHashCode(all[0])));
    }
}
