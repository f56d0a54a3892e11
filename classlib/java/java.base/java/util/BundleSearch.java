package java.util;

import java.util.ResourceBundle.Control;

/** One call of {@code ResourceBundle.getBundle}, with the steps and the cache that {@link Control} describes. */
final class BundleSearch {
    private static final Map<List<Object>, Cached> CACHE = new Hashtable<>();

    private final String name;
    private final ClassLoader loader;
    private final Control control;
    private List<String> formats;
    /** Why the last bundle that exists could not be loaded. */
    private Throwable failure;

    /** {@code bundle} is null if there is none. */
    private record Cached(ResourceBundle bundle, ResourceBundle parent, String format, long loadTime, long lifetime) {
        boolean isExpired() {
            return lifetime >= 0 && System.currentTimeMillis() - loadTime >= lifetime;
        }
    }

    BundleSearch(String name, ClassLoader loader, Control control) {
        this.name = Objects.requireNonNull(name);
        this.loader = Objects.requireNonNull(loader);
        this.control = Objects.requireNonNull(control);
    }

    static void forget(ClassLoader loader) {
        synchronized (CACHE) {
            CACHE.keySet().removeIf(key -> key.get(0) == loader);
        }
    }

    /** The base bundle is the answer only if no fallback locale has a better one. */
    ResourceBundle find(Locale locale) {
        Cached exact = CACHE.get(key(Objects.requireNonNull(locale)));
        if (exact != null && exact.bundle != null && exact.lifetime < 0) {
            return exact.bundle;
        }
        formats = checked(control.getFormats(name), "getFormats");
        ResourceBundle base = null;
        for (Locale wanted = locale; wanted != null; wanted = control.getFallbackLocale(name, wanted)) {
            List<Locale> candidates = checked(control.getCandidateLocales(name, wanted), "getCandidateLocales");
            ResourceBundle found = null;
            for (int i = candidates.size() - 1; i >= 0; i--) {
                ResourceBundle child = bundle(candidates.get(i), found);
                found = child == null ? found : child;
            }
            if (found != null && (!found.getLocale().equals(Locale.ROOT) || locale.equals(Locale.ROOT) || candidates.size() == 1)) {
                return found;
            }
            base = base == null ? found : base;
        }
        if (base == null) {
            String message = "Can't find bundle for base name " + name + ", locale " + locale;
            throw new MissingResourceException(message, name + "_" + locale, "", failure);
        }
        return base;
    }

    private static <T> List<T> checked(List<T> answer, String method) {
        boolean isValid = answer != null && !answer.isEmpty();
        for (int i = 0; isValid && i < answer.size(); i++) {
            isValid = answer.get(i) != null;
        }
        if (!isValid) {
            throw new IllegalArgumentException("Invalid Control: ".concat(method));
        }
        return answer;
    }

    private List<Object> key(Locale locale) {
        return List.of(loader, name, locale);
    }

    private ResourceBundle bundle(Locale locale, ResourceBundle parent) {
        Cached old = CACHE.get(key(locale));
        boolean isUsable = old != null && (old.bundle == null || old.parent == parent);
        if (isUsable && !old.isExpired()) {
            return old.bundle;
        }
        boolean reload = isUsable && old.bundle != null;
        if (reload && !control.needsReload(name, locale, old.format, loader, old.bundle, old.loadTime)) {
            return remember(locale, old.bundle, parent, old.format);
        }
        for (String format : formats) {
            ResourceBundle made = null;
            try {
                made = control.newBundle(name, locale, format, loader, reload);
            } catch (Exception | LinkageError e) {
                failure = e;
            }
            if (made != null) {
                return remember(locale, ResourceBundlePatch.adopt(made, name, locale, parent), parent, format);
            }
        }
        return remember(locale, null, null, null);
    }

    private ResourceBundle remember(Locale locale, ResourceBundle bundle, ResourceBundle parent, String format) {
        long lifetime = control.getTimeToLive(name, locale);
        if (lifetime < Control.TTL_NO_EXPIRATION_CONTROL) {
            throw new IllegalArgumentException("Invalid Control: TTL=" + lifetime);
        }
        if (lifetime != Control.TTL_DONT_CACHE) {
            CACHE.put(key(locale), new Cached(bundle, parent, format, lifetime < 0 ? 0 : System.currentTimeMillis(), lifetime));
        }
        return bundle;
    }
}
