//! Keeps what a server of MBeans finds by reflection in the JDK's own beans.

use super::{Exposure, Reach};

const BEANS: &str = "ClassLoadingMXBean MemoryMXBean OperatingSystemMXBean PlatformManagedObject RuntimeMXBean \
    ThreadMXBean LockInfo MemoryUsage MonitorInfo ThreadInfo";
/// The server names the class of each open type, and of its arrays.
const OPEN_TYPES: &str = "java/lang/Boolean java/lang/Byte java/lang/Character java/lang/Double java/lang/Float \
    java/lang/Integer java/lang/Long java/lang/Short java/lang/String java/lang/Void java/math/BigDecimal \
    java/math/BigInteger java/util/Date javax/management/ObjectName javax/management/openmbean/CompositeData \
    javax/management/openmbean/TabularData";

impl Reach<'_> {
    pub(super) fn keep_managed_beans(&mut self) {
        if self.is_called("java/lang/management/ManagementFactory", "getPlatformMBeanServer") {
            for name in BEANS.split_whitespace() {
                self.keep_exposed(&format!("java.lang.management.{name}"), Exposure::Whole);
            }
            self.keep_exposed("java.lang.StackTraceElement", Exposure::Whole);
            // It lists the constructors of each bean's class.
            for class in self.instantiated() {
                if self.lowerer.universe.extends(class, "java/lang/management/PlatformManagedObject") {
                    self.expose(class, Exposure::Listed);
                }
            }
        }
        if self.is_called("com/sun/jmx/mbeanserver/DefaultMXBeanMappingFactory", "<clinit>") {
            for name in OPEN_TYPES.split_whitespace() {
                let array = self.keep_class(&format!("[L{name};"));
                let element = array.and_then(|array| self.lowerer.universe[array].component());
                element.into_iter().for_each(|class| self.expose(class, Exposure::Data));
            }
        }
    }
}
