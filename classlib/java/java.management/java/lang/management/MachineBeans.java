package java.lang.management;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.ObjectName;
import rookery.vm.BootArguments;
import rookery.vm.Clock;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import sun.management.Util;

/** The beans that only repeat what {@code Runtime} and {@code System} know. They have no state. */
final class MachineBeans {
    private MachineBeans() {}

    private static void stayQuiet(boolean verbose) {
        if (verbose) {
            throw Failures.unsupported("the VM's verbose output; use --log or --stats");
        }
    }

    static final class Classes implements ClassLoadingMXBean {
        @Override public ObjectName getObjectName() { return Util.newObjectName(ManagementFactory.CLASS_LOADING_MXBEAN_NAME); }
        @Override public int getLoadedClassCount() { return Intrinsics.classes().length; }
        @Override public long getTotalLoadedClassCount() { return getLoadedClassCount(); }
        @Override public long getUnloadedClassCount() { return 0; }
        @Override public boolean isVerbose() { return false; }
        @Override public void setVerbose(boolean verbose) { stayQuiet(verbose); }
    }

    static final class Board implements OperatingSystemMXBean {
        @Override public ObjectName getObjectName() { return Util.newObjectName(ManagementFactory.OPERATING_SYSTEM_MXBEAN_NAME); }
        @Override public String getName() { return System.getProperty("os.name"); }
        @Override public String getArch() { return System.getProperty("os.arch"); }
        @Override public String getVersion() { return System.getProperty("os.version"); }
        @Override public int getAvailableProcessors() { return Runtime.getRuntime().availableProcessors(); }
        /** The specification's word for an average that is not known. */
        @Override public double getSystemLoadAverage() { return -1; }
    }

    static final class Heap implements MemoryMXBean {
        @Override
        public MemoryUsage getHeapMemoryUsage() {
            long total = Runtime.getRuntime().totalMemory();
            return new MemoryUsage(total, total - Runtime.getRuntime().freeMemory(), total, total);
        }

        /** Classes and code are in the image, and stacks in the heap. */
        @Override public MemoryUsage getNonHeapMemoryUsage() { return new MemoryUsage(0, 0, 0, -1); }
        @Override public ObjectName getObjectName() { return Util.newObjectName(ManagementFactory.MEMORY_MXBEAN_NAME); }
        @Override public int getObjectPendingFinalizationCount() { return 0; }
        @Override public boolean isVerbose() { return false; }
        @Override public void setVerbose(boolean verbose) { stayQuiet(verbose); }
        @Override public void gc() { System.gc(); }
    }

    static final class Run implements RuntimeMXBean {
        @Override
        public List<String> getInputArguments() {
            List<String> options = new ArrayList<>();
            for (String setting : BootArguments.strings(BootArguments.PROPERTY)) {
                options.add("-D".concat(setting));
            }
            return List.copyOf(options);
        }

        @Override
        public Map<String, String> getSystemProperties() {
            Map<String, String> all = new HashMap<>();
            for (String name : System.getProperties().stringPropertyNames()) {
                all.put(name, System.getProperty(name));
            }
            return all;
        }

        @Override public ObjectName getObjectName() { return Util.newObjectName(ManagementFactory.RUNTIME_MXBEAN_NAME); }
        /** The program is the machine's only process. */
        @Override public long getPid() { return 1; }
        @Override public String getName() { return getPid() + "@localhost"; }
        @Override public String getVmName() { return System.getProperty("java.vm.name"); }
        @Override public String getVmVendor() { return System.getProperty("java.vm.vendor"); }
        @Override public String getVmVersion() { return System.getProperty("java.vm.version"); }
        @Override public String getSpecName() { return System.getProperty("java.vm.specification.name"); }
        @Override public String getSpecVendor() { return System.getProperty("java.vm.specification.vendor"); }
        @Override public String getSpecVersion() { return System.getProperty("java.vm.specification.version"); }
        @Override public String getManagementSpecVersion() { return "1.0"; }
        @Override public String getClassPath() { return System.getProperty("java.class.path"); }
        @Override public String getLibraryPath() { return System.getProperty("java.library.path", ""); }
        @Override public boolean isBootClassPathSupported() { return false; }
        @Override public String getBootClassPath() { throw new UnsupportedOperationException("Boot class path mechanism is not supported"); }
        @Override public long getStartTime() { return Clock.EPOCH_MILLIS; }
        @Override public long getUptime() { return Clock.millis() - Clock.EPOCH_MILLIS; }
    }
}
