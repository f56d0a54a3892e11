// An H2 database in memory, through JDBC.
// jars: h2
// board: host
import java.sql.*;

public class H2Queries {
    public static String shout(String text) { return text.toUpperCase() + "!"; }

    public static void main(String[] args) throws Exception {
        try (Connection connection = DriverManager.getConnection("jdbc:h2:mem:shop"); Statement statement = connection.createStatement()) {
            statement.execute("create table kind(id identity primary key, name varchar(20) unique)");
            statement.execute("create table fruit(name varchar(20), kind bigint references kind(id), price decimal(6, 2), picked date, note clob)");
            statement.execute("insert into kind(name) values ('pome'), ('berry')");
            statement.execute("create alias shout for 'H2Queries.shout'");
            connection.setAutoCommit(false);
            try (PreparedStatement insert = connection.prepareStatement("insert into fruit values (?, ?, ?, ?, ?)")) {
                for (int i = 0; i < 20; i++) {
                    insert.setString(1, "fruit" + i);
                    insert.setInt(2, 1 + i % 2);
                    insert.setBigDecimal(3, java.math.BigDecimal.valueOf(25 * i, 2));
                    insert.setObject(4, java.time.LocalDate.of(2024, 1, 1 + i));
                    insert.setString(5, "note");
                    insert.addBatch();
                }
                System.out.println(insert.executeBatch().length);
            }
            connection.commit();
            statement.executeUpdate("delete from fruit");
            connection.rollback();
            ResultSet rows = statement.executeQuery("select shout(k.name) n, count(*), avg(price), max(picked), max(length(note)) from fruit f "
                    + "join kind k on f.kind = k.id where f.name like 'fruit1%' group by k.name order by 1");
            while (rows.next()) {
                for (int column = 1; column <= 5; column++) {
                    System.out.println(rows.getMetaData().getColumnLabel(column) + " " + rows.getObject(column));
                }
            }
            for (String wrong : new String[] {"insert into kind(name) values ('pome')", "select * from absent", "selec 1"}) {
                try {
                    statement.execute(wrong);
                } catch (SQLException e) {
                    System.out.println(e.getClass().getSimpleName() + " " + e.getMessage());
                }
            }
        }
    }
}
