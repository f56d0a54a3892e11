package java.util;

import java.util.function.Supplier;
import java.util.stream.Stream;
import rookery.vm.Resources;

/** Finds the providers that the class path lists in {@code META-INF/services}. */
public final class ServiceLoader<S> implements Iterable<S> {
    private final Class<S> service;
    private final List<Listed<S>> providers = new ArrayList<>();

    public interface Provider<S> extends Supplier<S> {
        Class<? extends S> type();

        @Override
        S get();
    }

    private ServiceLoader(Class<S> service) {
        this.service = Objects.requireNonNull(service);
    }

    public static <S> ServiceLoader<S> load(Class<S> service) {
        ServiceLoader<S> loader = new ServiceLoader<>(service);
        loader.reload();
        return loader;
    }

    public static <S> ServiceLoader<S> load(Class<S> service, ClassLoader loader) {
        return load(service);
    }

    public static <S> ServiceLoader<S> loadInstalled(Class<S> service) {
        return new ServiceLoader<>(service);
    }

    public void reload() {
        Set<String> names = new LinkedHashSet<>();
        for (byte[] file : Resources.contents("META-INF/services/".concat(service.getName()))) {
            for (StringTokenizer lines = new StringTokenizer(new String(file), "\r\n"); lines.hasMoreTokens(); ) {
                String line = lines.nextToken().concat("#");
                names.add(line.substring(0, line.indexOf('#')).trim());
            }
        }
        names.remove("");
        providers.clear();
        for (String name : names) {
            providers.add(new Listed<>(service, name));
        }
    }

    @Override
    public Iterator<S> iterator() {
        Iterator<Listed<S>> listed = providers.iterator();
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return listed.hasNext();
            }

            @Override
            public S next() {
                return listed.next().shared();
            }
        };
    }

    public Stream<Provider<S>> stream() {
        return new ArrayList<Provider<S>>(providers).stream();
    }

    public Optional<S> findFirst() {
        return providers.isEmpty() ? Optional.empty() : Optional.of(iterator().next());
    }

    @Override
    public String toString() {
        return "java.util.ServiceLoader[" + service.getName() + "]";
    }

    private static final class Listed<S> implements Provider<S> {
        private final Class<S> service;
        private final String name;
        private S instance;

        Listed(Class<S> service, String name) {
            this.service = service;
            this.name = name;
        }

        S shared() {
            return instance = instance == null ? get() : instance;
        }

        @Override
        public Class<? extends S> type() {
            try {
                return Class.forName(name, false, ClassLoader.getSystemClassLoader()).asSubclass(service);
            } catch (ClassNotFoundException | ClassCastException e) {
                throw new ServiceConfigurationError(service.getName() + ": Provider " + name + " not found", e);
            }
        }

        @Override
        public S get() {
            try {
                return type().getConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                String message = service.getName() + ": Provider " + name + " could not be instantiated";
                throw new ServiceConfigurationError(message, e.getCause() == null ? e : e.getCause());
            }
        }
    }
}
