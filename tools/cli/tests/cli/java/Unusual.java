// Writes classes as no javac would, and a Main that prints what each case gives.
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import jdk.internal.org.objectweb.asm.ClassWriter;
import jdk.internal.org.objectweb.asm.Label;
import jdk.internal.org.objectweb.asm.MethodVisitor;
import jdk.internal.org.objectweb.asm.Opcodes;

public class Unusual implements Opcodes {
    static final String OBJECT = "java/lang/Object";
    static final int[] VALUES = {2, 3, 384, -1, 0x18001};
    static final Map<String, ClassWriter> CLASSES = new LinkedHashMap<>();
    static final ClassWriter MAIN = type("Main", V1_5, 0);
    static final MethodVisitor CASES = MAIN.visitMethod(ACC_PUBLIC | ACC_STATIC, "main", "([Ljava/lang/String;)V", null, null);
    static int cases;

    static ClassWriter type(String name, int version, int access) {
        ClassWriter type = new ClassWriter(version > V1_5 ? ClassWriter.COMPUTE_FRAMES : ClassWriter.COMPUTE_MAXS);
        type.visit(version, ACC_PUBLIC | access, name, null, OBJECT, null);
        CLASSES.put(name, type);
        if (access == 0) {
            method(type, ACC_PUBLIC, "<init>", "()V", code -> {
                code.visitVarInsn(ALOAD, 0);
                code.visitMethodInsn(INVOKESPECIAL, OBJECT, "<init>", "()V", false);
                code.visitInsn(RETURN);
            });
        }
        return type;
    }

    static void method(ClassWriter type, int access, String name, String descriptor, Consumer<MethodVisitor> body) {
        MethodVisitor code = type.visitMethod(access, name, descriptor, null, null);
        body.accept(code);
        code.visitMaxs(0, 0);
    }

    static void emit(MethodVisitor code, int... opcodes) {
        for (int opcode : opcodes) code.visitInsn(opcode);
    }

    static void create(MethodVisitor code, String type) {
        code.visitTypeInsn(NEW, type);
        code.visitInsn(DUP);
        code.visitMethodInsn(INVOKESPECIAL, type, "<init>", "()V", false);
    }

    static void print(MethodVisitor code, String method, String descriptor) {
        code.visitFieldInsn(GETSTATIC, "java/lang/System", "out", "Ljava/io/PrintStream;");
        code.visitInsn(SWAP);
        code.visitMethodInsn(INVOKEVIRTUAL, "java/io/PrintStream", method, "(" + descriptor + ")V", false);
    }

    /** Prints the int that `body` leaves, or what it throws. Local 0 holds 0, which no compiler can know. */
    static void show(String title, Consumer<MethodVisitor> body) {
        String name = "case" + cases++;
        method(MAIN, ACC_STATIC, name, "(I)V", code -> {
            Label start = new Label(), thrown = new Label();
            code.visitLdcInsn(title + ": ");
            print(code, "print", "Ljava/lang/String;");
            code.visitLabel(start);
            body.accept(code);
            print(code, "println", "I");
            code.visitInsn(RETURN);
            code.visitLabel(thrown);
            print(code, "println", "Ljava/lang/Object;");
            code.visitInsn(RETURN);
            code.visitTryCatchBlock(start, thrown, thrown, null);
        });
        CASES.visitVarInsn(ALOAD, 0);
        CASES.visitInsn(ARRAYLENGTH);
        CASES.visitMethodInsn(INVOKESTATIC, "Main", name, "(I)V", false);
    }

    /** `body` finds each value on the stack: once as a constant, and once computed. */
    static void showEach(String title, Consumer<MethodVisitor> body) {
        for (int value : VALUES) {
            show(title + " " + value, code -> {
                code.visitLdcInsn(value);
                body.accept(code);
            });
            show(title + " computed " + value, code -> {
                code.visitLdcInsn(value);
                code.visitVarInsn(ILOAD, 0);
                code.visitInsn(IADD);
                body.accept(code);
            });
        }
    }

    static void returns(String type) {
        // A synchronized method is never inlined.
        for (int access : new int[] {0, ACC_SYNCHRONIZED}) {
            String name = access == 0 ? "return" : "locked return", descriptor = "(" + type + ")" + type;
            method(MAIN, ACC_STATIC | access, name.replace(' ', '_') + type, descriptor, code -> {
                code.visitVarInsn(ILOAD, 0);
                code.visitInsn(IRETURN);
            });
            showEach(name + " " + type, code ->
                    code.visitMethodInsn(INVOKESTATIC, "Main", name.replace(' ', '_') + type, descriptor, false));
        }
    }

    /** The fields of all types share their names. */
    static void fields(String type) {
        for (int access : new int[] {0, ACC_VOLATILE, ACC_FINAL}) {
            MAIN.visitField(access, "own" + access, type, null, null);
            showEach("field " + access + " " + type, code -> {
                create(code, "Main");
                emit(code, DUP_X1, SWAP);
                code.visitFieldInsn(PUTFIELD, "Main", "own" + access, type);
                code.visitFieldInsn(GETFIELD, "Main", "own" + access, type);
            });
            MAIN.visitField(ACC_STATIC | access, "shared" + access, type, null, null);
            showEach("static " + access + " " + type, code -> {
                code.visitFieldInsn(PUTSTATIC, "Main", "shared" + access, type);
                code.visitFieldInsn(GETSTATIC, "Main", "shared" + access, type);
            });
        }
        ClassWriter finals = type("Finals" + type, V1_8, 0);
        finals.visitField(ACC_STATIC | ACC_FINAL, "constant", type, null, 0x18182);
        finals.visitField(ACC_STATIC, "initial", type, null, 0x18182);
        finals.visitField(ACC_STATIC | ACC_FINAL, "stored", type, null, null);
        finals.visitField(ACC_STATIC | ACC_FINAL, "both", type, null, 1);
        finals.visitField(ACC_FINAL, "ignored", type, null, "no " + type);
        method(finals, ACC_STATIC, "<clinit>", "()V", code -> {
            code.visitLdcInsn(0x18183);
            code.visitFieldInsn(GETSTATIC, "Finals" + type, "both", type);
            emit(code, IADD, DUP);
            code.visitFieldInsn(PUTSTATIC, "Finals" + type, "stored", type);
            code.visitFieldInsn(PUTSTATIC, "Finals" + type, "both", type);
            code.visitInsn(RETURN);
        });
        for (String name : new String[] {"constant", "initial", "stored", "both"}) {
            show(name + " " + type, code -> code.visitFieldInsn(GETSTATIC, "Finals" + type, name, type));
        }
    }

    /** Stores the value beneath an array in it, and loads it again. */
    static void storeAndLoad(MethodVisitor code) {
        emit(code, DUP_X1, SWAP, ICONST_0, SWAP, BASTORE, ICONST_0, BALOAD);
    }

    static void elements(String type) {
        String array = "[" + type;
        Consumer<MethodVisitor> make = code -> {
            code.visitInsn(ICONST_1);
            code.visitIntInsn(NEWARRAY, type.equals("Z") ? T_BOOLEAN : T_BYTE);
        };
        showEach("element " + type, make.andThen(Unusual::storeAndLoad));
        showEach("element of a row " + type, code -> {
            emit(code, ICONST_1, ICONST_1);
            code.visitMultiANewArrayInsn("[" + array, 2);
            emit(code, ICONST_0, AALOAD);
            storeAndLoad(code);
        });
        method(MAIN, ACC_STATIC, "store", "(JI" + array + "L" + OBJECT + ";)I", code -> {
            Label skip = new Label();
            code.visitVarInsn(ALOAD, 3);
            code.visitJumpInsn(IFNONNULL, skip);
            code.visitVarInsn(ALOAD, 4);
            code.visitTypeInsn(CHECKCAST, array);
            code.visitVarInsn(ASTORE, 3);
            code.visitLabel(skip);
            code.visitVarInsn(ILOAD, 2);
            code.visitVarInsn(ALOAD, 3);
            storeAndLoad(code);
            code.visitInsn(IRETURN);
        });
        for (int order : new int[] {NOP, SWAP}) {
            showEach("element of an argument " + order + " " + type, code -> {
                emit(code, LCONST_0, DUP2_X1, POP2);
                make.accept(code);
                emit(code, ACONST_NULL, order);
                code.visitMethodInsn(INVOKESTATIC, "Main", "store", "(JI" + array + "L" + OBJECT + ";)I", false);
            });
        }
    }

    static void initializer(int version, int access, String descriptor) {
        String name = "Initialized" + CLASSES.size();
        ClassWriter type = type(name, version, 0);
        type.visitField(ACC_STATIC, "ran", "I", null, -1);
        method(type, access, "<clinit>", descriptor, code -> {
            code.visitInsn(ICONST_1);
            code.visitFieldInsn(PUTSTATIC, name, "ran", "I");
            code.visitInsn(RETURN);
        });
        String title = "initializer " + version + " " + access + (descriptor.equals("()V") ? "" : descriptor);
        show(title, code -> code.visitFieldInsn(GETSTATIC, name, "ran", "I"));
    }

    static void lateUpdate(int version) {
        String name = "Updated" + version;
        ClassWriter type = type(name, version, 0);
        type.visitField(ACC_STATIC | ACC_FINAL, "value", "I", null, 5);
        method(type, ACC_STATIC, "update", "()I", code -> {
            code.visitFieldInsn(GETSTATIC, name, "value", "I");
            code.visitInsn(ICONST_2);
            code.visitFieldInsn(PUTSTATIC, name, "value", "I");
            code.visitFieldInsn(GETSTATIC, name, "value", "I");
            emit(code, IMUL, IRETURN);
        });
        show("late update " + version, code -> code.visitMethodInsn(INVOKESTATIC, name, "update", "()I", false));
    }

    static void others() {
        type("Bare", V1_5, ACC_INTERFACE);
        show("modifiers of an interface", code -> {
            code.visitLdcInsn(jdk.internal.org.objectweb.asm.Type.getObjectType("Bare"));
            code.visitMethodInsn(INVOKEVIRTUAL, "java/lang/Class", "getModifiers", "()I", false);
        });
        show("monitors left out of order", code -> {
            create(code, OBJECT);
            create(code, OBJECT);
            emit(code, DUP2, MONITORENTER, MONITORENTER, DUP_X1, MONITOREXIT, DUP, MONITOREXIT, POP);
            code.visitMethodInsn(INVOKESTATIC, "java/lang/Thread", "holdsLock", "(L" + OBJECT + ";)Z", false);
        });
        show("fewer dimensions", code -> {
            code.visitInsn(ICONST_3);
            code.visitMultiANewArrayInsn("[[I", 1);
            code.visitInsn(ARRAYLENGTH);
        });
        show("a loop with two entrances and a stack", code -> {
            Label first = new Label(), second = new Label();
            code.visitInsn(ICONST_1);
            code.visitVarInsn(ILOAD, 0);
            code.visitJumpInsn(IFEQ, second);
            code.visitLabel(first);
            emit(code, ICONST_3, IMUL);
            code.visitLabel(second);
            emit(code, ICONST_1, IADD, DUP);
            code.visitIntInsn(BIPUSH, 100);
            code.visitJumpInsn(IF_ICMPLT, first);
        });
    }

    public static void main(String[] args) throws IOException {
        for (String type : new String[] {"Z", "B", "C", "S"}) {
            returns(type);
            fields(type);
        }
        elements("Z");
        elements("B");
        for (int version : new int[] {V1_5, V1_6, V1_7}) {
            initializer(version, 0, "()V");
            initializer(version, ACC_STATIC | ACC_NATIVE | ACC_SYNCHRONIZED, "()V");
            initializer(version, ACC_STATIC, "(I)V");
        }
        lateUpdate(V1_8);
        lateUpdate(V9);
        others();
        CASES.visitInsn(RETURN);
        CASES.visitMaxs(0, 0);
        for (var type : CLASSES.entrySet()) {
            Files.write(Path.of(type.getKey() + ".class"), type.getValue().toByteArray());
        }
    }
}
