import java.util.LinkedHashSet;
import java.util.Set;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;

/** With no argument, lists the test methods of a JUnit 4 class. With one, runs that method. */
final class RookeryTestDriver {
    private RookeryTestDriver() {}

    public static void main(String[] arguments) {
        Request request = Request.aClass(TEST_CLASS.class);
        if (arguments.length == 0) {
            for (String method : methods(request.getRunner().getDescription())) {
                System.out.println("rookery-test " + method);
            }
        } else {
            run(request, arguments[0]);
        }
        Runtime.getRuntime().halt(0);
    }

    private static Set<String> methods(Description description) {
        Set<String> methods = new LinkedHashSet<>();
        if (description.getMethodName() != null && description.getAnnotation(org.junit.Ignore.class) == null) {
            String name = description.getMethodName();
            methods.add(name.indexOf('[') < 0 ? name : name.substring(0, name.indexOf('[')));
        }
        for (Description child : description.getChildren()) {
            methods.addAll(methods(child));
        }
        return methods;
    }

    private static void run(Request request, String method) {
        RunNotifier notifier = new RunNotifier();
        notifier.addListener(new RunListener() {
            @Override
            public void testFailure(Failure failure) {
                System.err.print(failure.getTrace());
                Runtime.getRuntime().halt(1);
            }
        });
        request.filterWith(new Filter() {
            @Override
            public boolean shouldRun(Description description) {
                return methods(description).contains(method);
            }

            @Override
            public String describe() {
                return method;
            }
        }).getRunner().run(notifier);
    }
}
