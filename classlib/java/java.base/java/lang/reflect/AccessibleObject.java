package java.lang.reflect;

import java.lang.annotation.Annotation;
import rookery.link.Unsupported;

/** Access is not checked: every member is accessible. */
public class AccessibleObject implements AnnotatedElement {
    private boolean accessible;

    protected AccessibleObject() {}

    public static void setAccessible(AccessibleObject[] members, boolean accessible) {
        for (AccessibleObject member : members) {
            member.setAccessible(accessible);
        }
    }

    public void setAccessible(boolean accessible) {
        this.accessible = accessible;
    }

    public final boolean trySetAccessible() {
        accessible = true;
        return true;
    }

    public boolean isAccessible() {
        return accessible;
    }

    public final boolean canAccess(Object receiver) {
        return true;
    }

    @Override
    @Unsupported("reflection on annotations")
    public native <A extends Annotation> A getAnnotation(Class<A> type);

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getAnnotations();

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getDeclaredAnnotations();
}
