package rookery.helper;

import java.io.EOFException;
import java.io.IOException;

/** Lends the JDK's compiler and verifier to the {@code rookery} command, one job after another. */
public final class Helper {
    /** Deeply nested expressions recurse deeply in javac. */
    private static final long STACK_BYTES = 256L << 20;

    private Helper() {}

    public static void main(String[] arguments) {
        new Thread(null, Helper::serve, "helper", STACK_BYTES).start();
    }

    private static void serve() {
        Channel channel = new Channel();
        try {
            while (true) {
                String job = channel.readText();
                switch (job) {
                    case "compile" -> new Compilation(channel).run();
                    case "verify" -> new Verification(channel).run();
                    default -> throw new IllegalArgumentException(job);
                }
                channel.send("done");
            }
        } catch (EOFException noMoreJobs) {
            return;
        } catch (IOException | RuntimeException | Error failure) {
            System.err.println(failure);
            System.exit(1);
        }
    }
}
