// A field that one side reaches through a handle, and the other plainly.
// finds: 121 data race on PlainReadOfHandle.state
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

class PlainReadOfHandle {
    static final VarHandle STATE;
    int state;

    static {
        try {
            STATE = MethodHandles.lookup().findVarHandle(PlainReadOfHandle.class, "state", int.class);
        } catch (ReflectiveOperationException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    static void run(boolean mended) throws Exception {
        PlainReadOfHandle box = new PlainReadOfHandle();
        Together.run(() -> STATE.setVolatile(box, 1), () -> {
            assert (mended ? (int) STATE.getVolatile(box) : box.state) < 2;
        });
    }
}
