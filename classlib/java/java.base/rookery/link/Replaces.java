package rookery.link;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Changes what the JDK's code means by a name, within a patch's target and the classes nested in it. A class
 * nested in the patch stands for a class; a static method for a method, and takes the receiver first.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Replaces {
    /** As in {@code java/io/File} or {@code java/io/File.exists}. */
    String value();
}
