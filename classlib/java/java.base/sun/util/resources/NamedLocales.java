package sun.util.resources;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ResourceBundle;
import java.util.ResourceBundlePatch;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import rookery.vm.Catalogue;
import rookery.vm.Locales;
import sun.util.locale.provider.LocaleProviderAdapter;
import sun.util.locale.provider.ResourceBundleBasedAdapter;

/** Chains the bundles of the locales that the program names onto those of the usual ones. */
final class NamedLocales {
    private static final Map<List<Object>, ResourceBundle> CHAINS = new ConcurrentHashMap<>();

    private NamedLocales() {}

    static ResourceBundle chain(LocaleProviderAdapter.Type type, Locale locale, Function<Locale, ResourceBundle> usual,
            Function<String, Object> catalogue) {
        ResourceBundle chain = usual.apply(Locale.ROOT);
        String family = chain.getBaseBundleName();
        List<Object> key = List.of(type, family, locale.stripExtensions());
        ResourceBundle known = CHAINS.get(key);
        if (known != null) {
            return known;
        }
        List<Locale> candidates = ((ResourceBundleBasedAdapter) LocaleProviderAdapter.forType(type)).getCandidateLocales(family, locale);
        for (int i = candidates.size() - 1; i >= 0; i--) {
            Locale candidate = candidates.get(i);
            if (Locales.isUsual(candidate)) {
                chain = usual.apply(candidate);
            } else if (find(type, candidate, locale, catalogue) instanceof ResourceBundle child) {
                chain = ResourceBundlePatch.adopt(child, family, candidate, chain);
            }
        }
        known = CHAINS.putIfAbsent(key, chain);
        return known == null ? chain : known;
    }

    /** A new bundle for just this locale, which is {@code wanted} or a parent of it, unless the JDK has none. */
    static Object find(LocaleProviderAdapter.Type type, Locale locale, Locale wanted, Function<String, Object> catalogue) {
        String source = type == LocaleProviderAdapter.Type.CLDR ? "cldr" : "jre";
        String key = ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_DEFAULT).toBundleName(source, locale);
        Object found = catalogue.apply(key);
        if (Catalogue.lists(found, key)) {
            throw Locales.leftOut(wanted);
        }
        return found;
    }
}
