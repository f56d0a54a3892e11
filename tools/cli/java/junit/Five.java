import java.util.LinkedHashSet;
import java.util.Set;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.Launcher;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** With no argument, lists the test methods of a JUnit 5 class. With one, runs that method. */
final class RookeryTestDriver implements TestExecutionListener {
    /** The selected methods that have yet to end: overloads and nested classes may share a name. */
    private final Set<TestIdentifier> unfinished = new LinkedHashSet<>();

    private RookeryTestDriver() {}

    public static void main(String[] arguments) {
        Set<String> methods = new LinkedHashSet<>();
        PostDiscoveryFilter filter = test -> {
            String method = methodOf(test.getSource().orElse(null));
            if (method != null) {
                methods.add(method);
            }
            return FilterResult.includedIf(arguments.length > 0 && arguments[0].equals(method));
        };
        Launcher launcher = LauncherFactory.create();
        TestPlan plan = launcher.discover(LauncherDiscoveryRequestBuilder.request()
                .selectors(DiscoverySelectors.selectClass(TEST_CLASS.class))
                .filters(EngineFilter.includeEngines("junit-jupiter"), filter)
                .build());
        if (arguments.length == 0) {
            methods.forEach(method -> System.out.println("rookery-test " + method));
        } else {
            RookeryTestDriver driver = new RookeryTestDriver();
            for (TestIdentifier root : plan.getRoots()) {
                driver.unfinished.addAll(plan.getDescendants(root));
            }
            driver.unfinished.removeIf(test -> methodOf(test.getSource().orElse(null)) == null);
            launcher.execute(plan, driver);
        }
        Runtime.getRuntime().halt(0);
    }

    private static String methodOf(TestSource source) {
        return source instanceof MethodSource ? ((MethodSource) source).getMethodName() : null;
    }

    @Override
    public synchronized void executionFinished(TestIdentifier test, TestExecutionResult result) {
        if (result.getStatus() == TestExecutionResult.Status.FAILED) {
            result.getThrowable().ifPresent(Throwable::printStackTrace);
            Runtime.getRuntime().halt(1);
        }
        // What JUnit does from here on would take longer than most tests.
        if (unfinished.remove(test) && unfinished.isEmpty()) {
            Runtime.getRuntime().halt(0);
        }
    }
}
