// JUnit 4: suites, parameters, rules, timeouts and theories.
// jars: junit4 hamcrest
// board: host
import static org.hamcrest.CoreMatchers.*;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.junit.Assert.*;

import java.util.List;
import org.junit.*;
import org.junit.experimental.theories.*;
import org.junit.rules.*;
import org.junit.runner.*;
import org.junit.runners.*;

@RunWith(Suite.class)
@Suite.SuiteClasses({JUnit4Runners.Plain.class, JUnit4Runners.Squares.class, JUnit4Runners.Laws.class, JUnit4Runners.Old.class})
public class JUnit4Runners {
    public static class Plain {
        @Rule public TestName name = new TestName();
        @Rule public TemporaryFolder folder = new TemporaryFolder();
        @BeforeClass public static void first() { System.out.println("first"); }
        @After public void after() { System.out.println(name.getMethodName()); }
        @Test public void matches() { assertThat(List.of("a"), hasItem(startsWith("b"))); }
        @Test public void files() throws Exception { assertTrue(folder.newFile().exists()); }
        @Test(timeout = 20) public void hangs() throws Exception { Thread.sleep(100_000); }
        @Test public void assumes() { Assume.assumeTrue(false); }
        @Ignore @Test public void ignored() {}
    }

    @RunWith(Parameterized.class)
    public static class Squares {
        @Parameterized.Parameters(name = "{0} squared") public static Object[][] data() { return new Object[][] {{2, 4}, {3, 10}}; }
        @Parameterized.Parameter(0) public int base;
        @Parameterized.Parameter(1) public long square;
        @Test public void squares() { assertEquals(square, base * base); }
    }

    @RunWith(Theories.class)
    public static class Laws {
        @DataPoints public static final int[] NUMBERS = {1, 2};
        @Theory public void commutes(int a, int b) { assertEquals(a + b, b + a); }
    }

    public static class Old extends junit.framework.TestCase {
        public void testOld() { fail("old"); }
    }

    public static void main(String[] args) {
        Result result = JUnitCore.runClasses(JUnit4Runners.class);
        System.out.println(result.getRunCount() + " " + result.getIgnoreCount() + " " + result.getFailures());
    }
}
