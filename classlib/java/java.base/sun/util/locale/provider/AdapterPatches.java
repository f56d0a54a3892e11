package sun.util.locale.provider;

import java.text.spi.BreakIteratorProvider;
import java.text.spi.CollatorProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.spi.LocaleServiceProvider;
import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Optional;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Intrinsics;
import rookery.vm.Locales;
import sun.util.cldr.CLDRBaseLocaleDataMetaInfo;
import sun.util.cldr.CLDRLocaleProviderAdapter;

/** The JDK's default providers of locale data, CLDR and then its own, with no search. The usual locales take short cuts. */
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

        @Shadow
        private static native LocaleProviderAdapter findAdapter(Class<? extends LocaleServiceProvider> service, Locale locale);

        public static LocaleProviderAdapter getAdapter(Class<? extends LocaleServiceProvider> service, Locale locale) {
            if (Intrinsics.hasLocales() && !Locales.isUsual(locale)) {
                LocaleProviderAdapter adapter = findAdapter(service, locale);
                List<Locale> parents = ((JRELocaleProviderAdapter) Adapters.JRE).getCandidateLocales("", locale);
                for (int i = 0; adapter == null && i < parents.size(); i++) {
                    adapter = findAdapter(service, parents.get(i));
                }
                return adapter == null ? Adapters.JRE : adapter;
            }
            return service == BreakIteratorProvider.class || service == CollatorProvider.class ? Adapters.JRE : Adapters.CLDR;
        }
    }

    /** Leaves out of a list the locales that would fail. */
    static Locale[] kept(Locale[] locales) {
        List<Locale> kept = new ArrayList<>();
        for (Locale locale : locales) {
            if (Locales.isKept(locale)) {
                kept.add(locale);
            }
        }
        return kept.toArray(new Locale[kept.size()]);
    }

    @Patch("sun/util/locale/provider/LocaleProviderAdapter")
    private static final class Lists {
        private Lists() {}

        @Original("toLocaleArray")
        private static native Locale[] all(Set<String> tags);

        public static Locale[] toLocaleArray(Set<String> tags) {
            return Intrinsics.hasLocales() ? kept(all(tags)) : all(tags);
        }
    }

    @Optional @Patch("sun/util/resources/provider/NonBaseLocaleDataMetaInfo")
    private static final class JreIndex {
        private JreIndex() {}

        @Shadow
        public static native String getSupportedLocaleString(String category);
    }

    @Optional @Patch("sun/util/resources/cldr/provider/CLDRLocaleDataMetaInfo")
    private static final class CldrIndex {
        @Shadow
        CldrIndex() {}
    }

    @Patch("sun/util/locale/provider/JRELocaleProviderAdapter")
    private static final class Jre {
        private Jre() {}

        @Original("isSupportedProviderLocale")
        private native boolean supports(Locale locale, Set<String> tags);

        @Original("getAvailableLocales")
        private native Locale[] all();

        private static String createSupportedLocaleString(String category) {
            if (Intrinsics.hasLocales()) {
                String usual = Objects.requireNonNullElse(BaseLocaleDataMetaInfo.getSupportedLocaleString(category), "");
                return usual + " " + Objects.requireNonNullElse(JreIndex.getSupportedLocaleString(category), "");
            }
            return "en en-US";
        }

        public boolean isSupportedProviderLocale(Locale locale, Set<String> tags) {
            return Locales.isUsual(locale) || Intrinsics.hasLocales() && supports(locale, tags);
        }

        public Locale[] getAvailableLocales() {
            return Intrinsics.hasLocales() ? kept(all()) : new Locale[] {Locale.ROOT, Locale.ENGLISH, Locale.US};
        }
    }

    /** What the initialiser of CLDR's adapter makes, of which the usual locales need none. */
    private static final class CldrTables {
        static final CLDRBaseLocaleDataMetaInfo INDEX = new CLDRBaseLocaleDataMetaInfo();
        static final Map<Locale, Locale> CANONICAL = new ConcurrentHashMap<>();
        static final Map<Locale, Locale> PARENTS =
                new ConcurrentHashMap<>(Map.of(Locale.ROOT, Locale.ROOT, Locale.ENGLISH, Locale.ENGLISH, Locale.US, Locale.US));
    }

    @Patch(value = "sun/util/cldr/CLDRLocaleProviderAdapter", dropInitializer = true)
    private static final class Cldr extends JRELocaleProviderAdapter {
        @Shadow private final LocaleDataMetaInfo nonBaseMetaInfo;

        public Cldr() {
            nonBaseMetaInfo = Intrinsics.hasLocales() ? (LocaleDataMetaInfo) (Object) new CldrIndex() : null;
        }

        @Getter("baseMetaInfo") static CLDRBaseLocaleDataMetaInfo index() { return CldrTables.INDEX; }
        @Getter("langAliasesCache") static Map<Locale, Locale> canonical() { return CldrTables.CANONICAL; }
        @Getter("parentLocalesMap") static Map<Locale, Locale> parents() { return CldrTables.PARENTS; }
        @Before(21) @Getter("langAliasesMap") static Map<String, String> aliases() { return CldrTables.INDEX.getLanguageAliasMap(); }
        @Optional @Getter("NB") static Locale bokmal() { return new Locale("nb"); }
        @Optional @Getter("NO") static Locale norwegian() { return new Locale("no"); }

        @Original("createLanguageTagSet")
        private native Set<String> allTags(String category);

        @Original("isSupportedProviderLocale")
        private native boolean supportsAny(Locale locale, Set<String> tags);

        @Original("getCandidateLocales")
        private native List<Locale> withParents(String name, Locale locale);

        @Override
        protected Set<String> createLanguageTagSet(String category) {
            return Intrinsics.hasLocales() ? allTags(category) : Set.of("en", "en-US");
        }

        @Override
        public boolean isSupportedProviderLocale(Locale locale, Set<String> tags) {
            return Locales.isUsual(locale) || Intrinsics.hasLocales() && supportsAny(locale, tags);
        }

        @Override
        public Locale[] getAvailableLocales() {
            return Intrinsics.hasLocales() ? toLocaleArray(allTags("AvailableLocales")) : super.getAvailableLocales();
        }

        @Override
        public List<Locale> getCandidateLocales(String name, Locale locale) {
            return Intrinsics.hasLocales() ? withParents(name, locale) : super.getCandidateLocales(name, locale);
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
