package rookery.link;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Merges a class into one of the JDK's: its methods replace those of the same name and descriptor. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE})
public @interface Patch {
    /** The target, as in {@code java/util/Map$Entry}. */
    String value();

    /** Removes the target's static initialiser. One in the patch replaces it anyway. */
    boolean dropInitializer() default false;
}
