package java.util;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Classes;
import rookery.vm.Failures;

/** Finds bundles in the image, whatever module asks. */
@Patch(value = "java/util/ResourceBundle", dropInitializer = true)
public final class ResourceBundlePatch {
    @Shadow protected ResourceBundle parent;
    @Shadow private Locale locale;
    @Shadow private String name;

    private ResourceBundlePatch() {}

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
        BundleSearch.forget(ClassLoader.getSystemClassLoader());
    }

    public static void clearCache(ClassLoader loader) {
        BundleSearch.forget(Objects.requireNonNull(loader));
    }

    private static void checkNamedModule(Class<?> caller) {}

    private static ResourceBundle.Control getDefaultControl(Module module, String name) {
        return ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_DEFAULT);
    }

    private static ResourceBundle getBundleImpl(
            String name, Locale locale, Class<?> caller, ClassLoader loader, ResourceBundle.Control control) {
        boolean isFromJdk = loader == null && caller != null && caller.getClassLoader() == null;
        return new BundleSearch(name, isFromJdk ? ClassLoader.getSystemClassLoader() : loader, control).find(locale);
    }

    private static ResourceBundle getBundleImpl(
            Module caller, Module module, String name, Locale locale, ResourceBundle.Control control) {
        return new BundleSearch(name, ClassLoader.getSystemClassLoader(), control).find(locale);
    }

    @Patch("java/util/ResourceBundle$Control")
    private static final class Formats {
        private Formats() {}

        public ResourceBundle newBundle(String name, Locale locale, String format, ClassLoader loader, boolean reload)
                throws IllegalAccessException, InstantiationException, IOException {
            ResourceBundle.Control control = (ResourceBundle.Control) (Object) this;
            String bundle = control.toBundleName(name, locale);
            if (format.equals("java.class")) {
                Class<?> type = Classes.named(bundle);
                if (type != null && !ResourceBundle.class.isAssignableFrom(type)) {
                    throw new ClassCastException(bundle.concat(" cannot be cast to ResourceBundle"));
                }
                return type == null ? null : instantiate(type);
            }
            if (!format.equals("java.properties")) {
                throw new IllegalArgumentException("unknown format: ".concat(format));
            }
            try (InputStream text = loader.getResourceAsStream(control.toResourceName(bundle, "properties"))) {
                return text == null ? null : new PropertyResourceBundle(text);
            }
        }

        @Added
        private static ResourceBundle instantiate(Class<?> type) throws IllegalAccessException, InstantiationException {
            try {
                Constructor<?> constructor = type.getConstructor();
                constructor.setAccessible(true);
                return (ResourceBundle) constructor.newInstance();
            } catch (NoSuchMethodException e) {
                throw new InstantiationException("no public constructor without arguments in ".concat(type.getName()));
            } catch (InvocationTargetException e) {
                throw Failures.<RuntimeException>unchecked(e.getCause());
            }
        }

        /** The image never changes. */
        public boolean needsReload(
                String name, Locale locale, String format, ClassLoader loader, ResourceBundle bundle, long loadTime) {
            Objects.requireNonNull(bundle);
            return false;
        }
    }
}
