// Four tellers pay into one account. With the argument "racy" they skip the lock, and since each
// works on its own core's copy of the balance, most deposits are lost. `rookery check` finds the race.
public class Bank {
    static final int TELLERS = 4;
    static final int DEPOSITS = 250;

    private int balance;

    void deposit() {
        balance++;
    }

    synchronized void depositSafely() {
        deposit();
    }

    public static void main(String[] args) throws InterruptedException {
        Bank bank = new Bank();
        Runnable deposit = args.length > 0 && args[0].equals("racy") ? bank::deposit : bank::depositSafely;
        Thread[] tellers = new Thread[TELLERS];
        for (int i = 0; i < TELLERS; i++) {
            tellers[i] = new Thread(() -> {
                for (int made = 0; made < DEPOSITS; made++) {
                    deposit.run();
                }
            }, "teller-" + i);
            tellers[i].start();
        }
        for (Thread teller : tellers) {
            teller.join();
        }
        System.out.println("balance " + bank.balance + " of " + TELLERS * DEPOSITS);
    }
}
