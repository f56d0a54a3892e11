/** Building, splitting, searching and parsing text. Argument: rounds. */
public class Strings {
    public static void main(String[] args) {
        long total = 0;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < 1000; i++) text.append("item").append(i * round).append('=').append(i % 7).append(';');
            for (String entry : text.toString().split(";")) {
                int equals = entry.indexOf('=');
                String name = entry.substring(0, equals).toUpperCase();
                total += Integer.parseInt(entry.substring(equals + 1)) + name.hashCode();
                total += (name + "/" + equals).replace('1', 'x').compareTo(entry);
            }
            total += text.reverse().indexOf("=99");
        }
        System.out.println("result " + total);
    }
}
