package java.security;

import rookery.link.Patch;

/** There is no policy, so a domain holds what it was given. */
@Patch(value = "java/security/ProtectionDomain", dropInitializer = true)
final class ProtectionDomainPatch {
    private ProtectionDomainPatch() {}

    public boolean implies(Permission permission) {
        PermissionCollection held = ((ProtectionDomain) (Object) this).getPermissions();
        return held != null && held.implies(permission);
    }

    @Override
    public String toString() {
        ProtectionDomain self = (ProtectionDomain) (Object) this;
        return "ProtectionDomain  " + self.getCodeSource() + "\n " + self.getClassLoader() + "\n <no principals>\n "
                + self.getPermissions() + "\n";
    }
}
