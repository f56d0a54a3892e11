package java.lang.reflect;

import java.lang.annotation.Annotation;
import rookery.link.Unsupported;
import rookery.vm.Caller;

/** Only private members are guarded, and {@code setAccessible} opens any of them. */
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

    final void checkAccess(Member member) throws IllegalAccessException {
        if (!accessible && Modifier.isPrivate(member.getModifiers())) {
            Class<?> caller = Caller.resolve(Caller.capture());
            if (!caller.isNestmateOf(member.getDeclaringClass())) {
                throw new IllegalAccessException(caller + " cannot access a member of " + member.getDeclaringClass()
                        + " with modifiers \"" + Modifier.toString(member.getModifiers()) + "\"");
            }
        }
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
