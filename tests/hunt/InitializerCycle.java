// Two classes whose initialisers need each other.
// finds: 123 initialisation of
class InitializerCycle {
    static final class Hen {
        static {
            Egg.touch();
        }

        static void touch() {}
    }

    static final class Egg {
        static {
            Hen.touch();
        }

        static void touch() {}
    }

    static void run(boolean mended) throws Exception {
        if (mended) {
            Hen.touch();
        }
        Together.run(Hen::touch, Egg::touch);
    }
}
