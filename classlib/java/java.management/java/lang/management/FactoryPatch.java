package java.lang.management;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerConnection;
import javax.management.MBeanServerFactory;
import rookery.link.Added;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

/** The platform's beans describe the whole machine. Each is linked only if it is asked for. */
@Optional
@Patch(value = "java/lang/management/ManagementFactory", dropInitializer = true)
final class FactoryPatch {
    private static MBeanServer server;

    private FactoryPatch() {}

    public static ClassLoadingMXBean getClassLoadingMXBean() {
        return (ClassLoadingMXBean) Intrinsics.blank(MachineBeans.Classes.class);
    }

    public static OperatingSystemMXBean getOperatingSystemMXBean() {
        return (OperatingSystemMXBean) Intrinsics.blank(MachineBeans.Board.class);
    }

    public static MemoryMXBean getMemoryMXBean() {
        return (MemoryMXBean) Intrinsics.blank(MachineBeans.Heap.class);
    }

    public static RuntimeMXBean getRuntimeMXBean() {
        return (RuntimeMXBean) Intrinsics.blank(MachineBeans.Run.class);
    }

    public static ThreadMXBean getThreadMXBean() {
        return (ThreadMXBean) Intrinsics.blank(ThreadBean.class);
    }

    /** Null, as for any VM that compiles nothing while it runs. */
    public static CompilationMXBean getCompilationMXBean() {
        return null;
    }

    public static List<GarbageCollectorMXBean> getGarbageCollectorMXBeans() {
        return new ArrayList<>();
    }

    public static List<MemoryManagerMXBean> getMemoryManagerMXBeans() {
        return new ArrayList<>();
    }

    public static List<MemoryPoolMXBean> getMemoryPoolMXBeans() {
        return new ArrayList<>();
    }

    @Added
    private static Map<Class<? extends PlatformManagedObject>, List<? extends PlatformManagedObject>> all() {
        return Map.of(
                ClassLoadingMXBean.class, List.of(getClassLoadingMXBean()),
                OperatingSystemMXBean.class, List.of(getOperatingSystemMXBean()),
                MemoryMXBean.class, List.of(getMemoryMXBean()),
                RuntimeMXBean.class, List.of(getRuntimeMXBean()),
                ThreadMXBean.class, List.of(getThreadMXBean()),
                CompilationMXBean.class, List.of(),
                GarbageCollectorMXBean.class, List.of(),
                MemoryManagerMXBean.class, List.of(),
                MemoryPoolMXBean.class, List.of(),
                BufferPoolMXBean.class, List.of());
    }

    public static Set<Class<? extends PlatformManagedObject>> getPlatformManagementInterfaces() {
        return new HashSet<>(all().keySet());
    }

    public static <T extends PlatformManagedObject> List<T> getPlatformMXBeans(Class<T> kind) {
        List<? extends PlatformManagedObject> beans = all().get(kind);
        if (beans == null) {
            throw new IllegalArgumentException(kind.getName() + " is not a platform management interface");
        }
        List<T> found = new ArrayList<>();
        for (PlatformManagedObject bean : beans) {
            found.add(kind.cast(bean));
        }
        return found;
    }

    public static <T extends PlatformManagedObject> T getPlatformMXBean(Class<T> kind) {
        List<T> beans = getPlatformMXBeans(kind);
        if (beans.isEmpty() && kind != CompilationMXBean.class) {
            throw new IllegalArgumentException(kind.getName() + " can have zero or more than one instances");
        }
        return beans.isEmpty() ? null : beans.get(0);
    }

    public static <T extends PlatformManagedObject> List<T> getPlatformMXBeans(MBeanServerConnection connection, Class<T> kind)
            throws IOException {
        List<T> proxies = new ArrayList<>();
        for (T bean : getPlatformMXBeans(kind)) {
            proxies.add(ManagementFactory.newPlatformMXBeanProxy(connection, bean.getObjectName().toString(), kind));
        }
        return proxies;
    }

    public static <T extends PlatformManagedObject> T getPlatformMXBean(MBeanServerConnection connection, Class<T> kind)
            throws IOException {
        return getPlatformMXBean(kind) == null ? null : getPlatformMXBeans(connection, kind).get(0);
    }

    public static synchronized MBeanServer getPlatformMBeanServer() {
        if (server == null) {
            server = MBeanServerFactory.createMBeanServer();
            try {
                for (List<? extends PlatformManagedObject> beans : all().values()) {
                    for (PlatformManagedObject bean : beans) {
                        server.registerMBean(bean, bean.getObjectName());
                    }
                }
            } catch (JMException e) {
                throw new IllegalStateException(e);
            }
        }
        return server;
    }
}
