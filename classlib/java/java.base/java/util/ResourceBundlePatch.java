package java.util;

import java.io.IOException;
import java.io.InputStream;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Classes;
import rookery.vm.Resources;

/** Finds bundles in the image, whatever module or loader asks. */
@Patch(value = "java/util/ResourceBundle", dropInitializer = true)
public final class ResourceBundlePatch {
    @Shadow protected ResourceBundle parent;
    @Shadow private Locale locale;
    @Shadow private String name;

    private ResourceBundlePatch() {}

    @Shadow
    private static native void throwMissingResourceException(String name, Locale locale, Throwable cause);

    /** Gives a new bundle its place in a family. */
    @Added
    public static <T extends ResourceBundle> T adopt(T bundle, String name, Locale locale, ResourceBundle parent) {
        ResourceBundlePatch child = (ResourceBundlePatch) (Object) bundle;
        child.name = name;
        child.locale = locale;
        child.parent = child.parent == null ? parent : child.parent;
        return bundle;
    }

    public static void clearCache() {
        Loaded.BUNDLES.clear();
    }

    public static void clearCache(ClassLoader loader) {
        clearCache();
    }

    private static void checkNamedModule(Class<?> caller) {}

    private static ResourceBundle.Control getDefaultControl(Module module, String name) {
        return ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_DEFAULT);
    }

    private static ResourceBundle getBundleImpl(
            String name, Locale locale, Class<?> caller, ClassLoader loader, ResourceBundle.Control control) {
        return getBundleImpl(null, (Module) null, name, locale, control);
    }

    /** The base bundle is the answer only if no fallback locale has a better one. */
    private static ResourceBundle getBundleImpl(
            Module caller, Module module, String name, Locale locale, ResourceBundle.Control control) {
        ResourceBundle best = null;
        Objects.requireNonNull(locale);
        for (Locale wanted = locale; wanted != null; wanted = control.getFallbackLocale(name, wanted)) {
            best = Loaded.chain(name, control.getCandidateLocales(name, wanted), control);
            if (best != null && (best.getLocale().equals(wanted) || !best.getLocale().equals(Locale.ROOT))) {
                break;
            }
        }
        if (best == null) {
            throwMissingResourceException(name, locale, null);
        }
        return best;
    }

    private static final class Loaded {
        static final Map<String, ResourceBundle> BUNDLES = new Hashtable<>();

        static ResourceBundle chain(String name, List<Locale> candidates, ResourceBundle.Control control) {
            ResourceBundle parent = null;
            for (int i = candidates.size() - 1; i >= 0; i--) {
                String key = control.toBundleName(name, candidates.get(i));
                ResourceBundle bundle = BUNDLES.get(key);
                if (bundle == null && (bundle = load(name, candidates.get(i), control)) != null) {
                    BUNDLES.put(key, adopt(bundle, name, candidates.get(i), parent));
                }
                parent = bundle == null ? parent : bundle;
            }
            return parent;
        }

        private static ResourceBundle load(String name, Locale locale, ResourceBundle.Control control) {
            for (String format : control.getFormats(name)) {
                try {
                    ResourceBundle bundle = control.newBundle(name, locale, format, ClassLoader.getSystemClassLoader(), false);
                    if (bundle != null) {
                        return bundle;
                    }
                } catch (ReflectiveOperationException | IOException e) {
                    throwMissingResourceException(name, locale, e);
                }
            }
            return null;
        }
    }

    @Patch("java/util/ResourceBundle$Control")
    private static final class Formats {
        private Formats() {}

        @SuppressWarnings("deprecation")
        public ResourceBundle newBundle(String name, Locale locale, String format, ClassLoader loader, boolean reload)
                throws IllegalAccessException, InstantiationException, IOException {
            ResourceBundle.Control control = (ResourceBundle.Control) (Object) this;
            String bundle = control.toBundleName(name, locale);
            if (format.equals("java.class")) {
                Class<?> type = Classes.named(bundle);
                return type != null && ResourceBundle.class.isAssignableFrom(type) ? (ResourceBundle) type.newInstance() : null;
            }
            InputStream text = Resources.open(control.toResourceName(bundle, "properties"));
            return text == null ? null : new PropertyResourceBundle(text);
        }
    }
}
