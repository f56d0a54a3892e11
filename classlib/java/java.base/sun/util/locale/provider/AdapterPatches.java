package sun.util.locale.provider;

import java.text.spi.BreakIteratorProvider;
import java.text.spi.CollatorProvider;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.spi.LocaleServiceProvider;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Unsupported;
import rookery.vm.Locales;
import sun.util.cldr.CLDRBaseLocaleDataMetaInfo;
import sun.util.cldr.CLDRLocaleProviderAdapter;

/** The JDK's default providers of locale data, CLDR and then its own, for the known locales and with no search. */
final class AdapterPatches {
    private AdapterPatches() {}

    private static final class Adapters {
        static final LocaleProviderAdapter CLDR = new CLDRLocaleProviderAdapter();
        static final LocaleProviderAdapter JRE = new JRELocaleProviderAdapter();
    }

    @Patch(value = "sun/util/locale/provider/LocaleProviderAdapter", dropInitializer = true)
    private static final class Choice {
        private Choice() {}

        public static LocaleProviderAdapter forType(LocaleProviderAdapter.Type type) {
            return type == LocaleProviderAdapter.Type.CLDR ? Adapters.CLDR : Adapters.JRE;
        }

        public static List<LocaleProviderAdapter.Type> getAdapterPreference() {
            return List.of(LocaleProviderAdapter.Type.CLDR, LocaleProviderAdapter.Type.JRE);
        }

        public static LocaleProviderAdapter getAdapter(Class<? extends LocaleServiceProvider> service, Locale locale) {
            return service == BreakIteratorProvider.class || service == CollatorProvider.class ? Adapters.JRE : Adapters.CLDR;
        }
    }

    @Patch("sun/util/locale/provider/JRELocaleProviderAdapter")
    private static final class Jre {
        private Jre() {}

        protected Set<String> createLanguageTagSet(String category) {
            return Set.of("en", "en-US");
        }

        public boolean isSupportedProviderLocale(Locale locale, Set<String> tags) {
            return Locales.isKnown(locale);
        }

        public Locale[] getAvailableLocales() {
            return new Locale[] {Locale.ROOT, Locale.ENGLISH, Locale.US};
        }
    }

    @Patch(value = "sun/util/cldr/CLDRLocaleProviderAdapter", dropInitializer = true)
    private static final class Cldr extends JRELocaleProviderAdapter {
        public Cldr() {}

        @Override
        protected Set<String> createLanguageTagSet(String category) {
            return super.createLanguageTagSet(category);
        }

        @Override
        public boolean isSupportedProviderLocale(Locale locale, Set<String> tags) {
            return super.isSupportedProviderLocale(locale, tags);
        }

        @Override
        public Locale[] getAvailableLocales() {
            return super.getAvailableLocales();
        }

        @Override
        public List<Locale> getCandidateLocales(String name, Locale locale) {
            return super.getCandidateLocales(name, locale);
        }

        public Optional<String> canonicalTZID(String zone) {
            return Optional.ofNullable(new CLDRBaseLocaleDataMetaInfo().tzCanonicalIDs().get(zone));
        }
    }

    @Patch("sun/util/locale/provider/LocaleServiceProviderPool")
    private static final class Pool {
        private Pool() {}

        /** The providers never give cause for a warning. */
        @Replaces("java/lang/System.getLogger")
        @Unsupported("logging by locale providers")
        static native System.Logger logger(String name);
    }

    @Patch("sun/util/locale/provider/LocaleResources")
    private static final class Resources {
        private Resources() {}

        public static void trace(String format, Object... arguments) {}
    }
}
