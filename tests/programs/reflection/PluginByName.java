// board: host
/** Picks a class of its own by a computed name. */
public class PluginByName {
    public static class AddStep implements Runnable { public void run() { System.out.println("add"); } }
    public static void main(String[] args) throws Exception {
        String kind = args.length > 0 ? args[0] : "Add";
        ((Runnable) Class.forName("PluginByName$" + kind + "Step").getConstructor().newInstance()).run();
    }
}
