package java.lang;

import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Classes are read-only and never unloaded, so the values live in a map of their own. */
public abstract class ClassValue<T> {
    private final ConcurrentHashMap<Class<?>, Optional<T>> values = new ConcurrentHashMap<>();

    protected ClassValue() {}

    protected abstract T computeValue(Class<?> type);

    public T get(Class<?> type) {
        Optional<T> value = values.get(type);
        if (value == null) {
            Optional<T> computed = Optional.ofNullable(computeValue(type));
            value = values.computeIfAbsent(type, absent -> computed);
        }
        return value.orElse(null);
    }

    public void remove(Class<?> type) {
        values.remove(type);
    }
}
