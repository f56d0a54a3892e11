package rookery.link;

/**
 * The parts of the JDK that need an operating system or a dynamic VM. Each constant is a class or a package
 * prefix; a method behind one throws, unless an overlay replaces it.
 */
final class Fence {
    static final String MODULE_LAYERS = "java/lang/ModuleLayer";
    static final String MODULE_DESCRIPTORS = "java/lang/module/";
    static final String MODULE_INTERNALS = "jdk/internal/module/";
    static final String CLASS_LOADERS = "jdk/internal/loader/";
    static final String LAMBDA_FORMS = "java/lang/invoke/LambdaForm";
    static final String URL_CLASS_LOADER = "java/net/URLClassLoader";
    static final String SECURITY_MANAGER = "java/lang/SecurityManager";
    static final String GRAPHICS = "sun/java2d/";
    static final String SWING = "javax/swing/";
    static final String COMPILERS = "javax/tools/ToolProvider";

    private Fence() {}
}
