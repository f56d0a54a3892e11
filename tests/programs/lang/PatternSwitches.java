// since: 21
import java.util.*;

/** Each kind of label, guards that restart the search, record patterns and their failures. */
public class PatternSwitches {
    sealed interface Card permits Suit, Joker, Hand {}
    enum Suit implements Card { CLUBS, HEARTS { @Override public String toString() { return "red"; } }, SPADES }
    record Joker(int worth, long serial, char mark) implements Card {}
    record Hand(Card left, Card right) implements Card {}
    record Box<T>(T content) {}
    record Broken(int value) {
        @Override
        public int value() {
            throw new IllegalStateException("no value");
        }
    }
    enum Untouched {
        ONE;
        static {
            System.out.println("initialised");
        }
    }

    static String any(Object value) {
        return switch (value) {
            case null -> "null";
            case Integer number when number > 9 -> "large";
            case Integer number when number < 0 -> "negative";
            case Integer number -> "digit " + number;
            case String text when text.isEmpty() -> "empty";
            case CharSequence text -> "text " + text.length();
            case int[] numbers -> "ints " + numbers.length;
            case Object[] objects -> "objects " + objects.length;
            case Untouched.ONE -> "one";
            case Box(Box(String inner)) -> "twice " + inner;
            case Box(var inner) -> "once " + inner;
            case List<?> list -> "list " + list;
            default -> "other";
        };
    }

    static String card(Card card) {
        return switch (card) {
            case Suit.CLUBS -> "clubs";
            case Suit.HEARTS -> "hearts";
            case Suit suit -> "suit " + suit;
            case Joker(int worth, long serial, char mark) when worth > serial -> "high " + mark;
            case Joker(int worth, long serial, char mark) -> "low " + mark;
            case Hand(Suit left, Suit right) when left == right -> "pair";
            case Hand(Joker left, Card right) -> "wild " + card(right);
            case Hand(Card left, Card right) -> card(left) + "+" + card(right);
        };
    }

    static String suit(Suit suit) {
        return switch (suit) {
            case null -> "none";
            case CLUBS -> "first";
            case Suit other when other.toString().length() == 3 -> "short";
            case SPADES -> "last";
            case Suit other -> "rest";
        };
    }

    static String constants(String text, Character letter, Byte small) {
        return switch (text) { case "a", "b" -> "ab"; case null -> "nil"; case String other -> other; }
                + switch (letter) { case 'x' -> "X"; case Character other when other > 'x' -> ">"; default -> "<"; }
                + switch (small) { case -1 -> "-"; case Byte other -> other.toString(); };
    }

    public static void main(String[] args) {
        Object[] values = {null, 12, -1, 3, "", "abc", new StringBuilder("x"), new int[2], args, new Box<>(new Box<>("in")),
            new Box<>(new Box<>(1)), new Box<>(null), List.of(1), 2.5};
        for (Object value : values) {
            System.out.println(any(value));
        }
        System.out.println(any(Untouched.ONE));
        Joker joker = new Joker(1, 2, 'j');
        for (Card card : List.of(Suit.CLUBS, Suit.HEARTS, Suit.SPADES, joker, new Joker(3, 2, 'k'), new Hand(Suit.CLUBS, Suit.CLUBS),
                new Hand(Suit.CLUBS, Suit.HEARTS), new Hand(joker, new Hand(Suit.SPADES, joker)))) {
            System.out.println(card(card));
        }
        System.out.println(suit(null) + suit(Suit.CLUBS) + suit(Suit.HEARTS) + suit(Suit.SPADES));
        System.out.println(constants("b", 'x', (byte) -1) + constants(null, 'z', (byte) 4) + constants("q", 'a', (byte) 0));
        for (Runnable failing : List.<Runnable>of(() -> card(null), () -> card(new Hand(null, null)), () -> {
            if ((Object) new Broken(1) instanceof Broken(int value)) {
                System.out.println(value);
            }
        })) {
            try {
                failing.run();
            } catch (RuntimeException e) {
                System.out.println(e.getClass() + " " + e.getCause());
            }
        }
    }
}
