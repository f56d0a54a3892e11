package jdk.internal.access;

import rookery.link.Moved;
import rookery.link.Patch;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;

@Patch(value = "jdk/internal/access/SharedSecrets", dropInitializer = true)
final class SharedSecretsPatch {
    private SharedSecretsPatch() {}

    public static JavaLangAccess getJavaLangAccess() {
        return (JavaLangAccess) Intrinsics.blank(LangAccess.class);
    }

    public static JavaUtilCollectionAccess getJavaUtilCollectionAccess() {
        return (JavaUtilCollectionAccess) Intrinsics.blank(CollectionAccess.class);
    }

    public static JavaLangReflectAccess getJavaLangReflectAccess() {
        return (JavaLangReflectAccess) Intrinsics.blank(ReflectAccess.class);
    }

    private static void ensureClassInitialized(Class<?> type) {
        Classes.initialize(type);
    }

    @Patch("java/lang/reflect/ReflectAccess")
    private static final class ReflectAccess {
        private ReflectAccess() {}
    }

    @Patch("java/lang/System$2")
    @Moved(in = 25, to = "java/lang/System$1")
    private static final class LangAccess {
        private LangAccess() {}
    }

    @Patch("java/util/ImmutableCollections$Access$1")
    private static final class CollectionAccess {
        private CollectionAccess() {}
    }
}
