package java.lang;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.stream.Stream;
import rookery.link.Inline;
import rookery.link.Unsupported;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;
import rookery.vm.Resources;

/** Every loader finds what the image holds; none can define a class. */
public abstract class ClassLoader {
    protected ClassLoader() {}

    protected ClassLoader(ClassLoader parent) {}

    protected ClassLoader(String name, ClassLoader parent) {}

    @Inline
    public static ClassLoader getSystemClassLoader() {
        return (ClassLoader) Intrinsics.blank(Application.class);
    }

    public static ClassLoader getPlatformClassLoader() {
        return getSystemClassLoader();
    }

    protected static boolean registerAsParallelCapable() {
        return true;
    }

    public String getName() {
        return this == getSystemClassLoader() ? "app" : null;
    }

    public final ClassLoader getParent() {
        return this == getSystemClassLoader() ? null : getSystemClassLoader();
    }

    public Class<?> loadClass(String name) throws ClassNotFoundException {
        return loadClass(name, false);
    }

    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> found = Classes.named(name);
        return found == null || found.isPrimitive() ? findClass(name) : found;
    }

    protected Class<?> findClass(String name) throws ClassNotFoundException {
        throw new ClassNotFoundException(name);
    }

    @Unsupported("defining classes at run time")
    protected final native Class<?> defineClass(String name, byte[] bytes, int offset, int length);

    public InputStream getResourceAsStream(String name) {
        return Resources.open(name);
    }

    public URL getResource(String name) {
        return Resources.locate(name);
    }

    public Enumeration<URL> getResources(String name) throws IOException {
        return Collections.enumeration(Resources.locateAll(name));
    }

    public Stream<URL> resources(String name) {
        return Resources.locateAll(name).stream();
    }

    public static InputStream getSystemResourceAsStream(String name) {
        return Resources.open(name);
    }

    public static URL getSystemResource(String name) {
        return Resources.locate(name);
    }

    public static Enumeration<URL> getSystemResources(String name) throws IOException {
        return getSystemClassLoader().getResources(name);
    }

    private static final class Application extends ClassLoader {}
}
