package rookery.vm;

import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Unsupported;

/** The values of {@code java.desktop} work: points, shapes, colours, beans. Nothing can be shown or drawn. */
final class Desktop {
    private static final String SCREEN = "windows, fonts and drawing, since a board has no screen";

    private Desktop() {}

    @Optional @Patch("java/awt/Toolkit")
    @Unsupported(SCREEN)
    private static final class Toolkit {
        private Toolkit() {}

        static void loadLibraries() {}
    }

    @Optional @Patch("java/awt/GraphicsEnvironment")
    @Unsupported(SCREEN)
    private static final class Environment {
        private Environment() {}

        public static boolean isHeadless() {
            return true;
        }
    }

    @Optional @Patch("java/awt/Component")
    @Unsupported(SCREEN)
    private static final class Component {
        private Component() {}
    }

    @Optional @Patch("java/awt/Font")
    @Unsupported(SCREEN)
    private static final class Font {
        private Font() {}
    }
}
