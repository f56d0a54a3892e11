import java.lang.invoke.*;
import java.nio.file.*;
import java.util.Arrays;
import jdk.internal.org.objectweb.asm.*;

/** Bootstrap methods, and the writer of a class that uses them, since javac makes no such constants. */
public class Bootstraps {
    static long counter = 5;

    public static long constant(MethodHandles.Lookup lookup, String name, Class<?> type, Object... more) {
        System.out.println("linking " + lookup + " " + name + " " + type + " " + Arrays.toString(more));
        return counter++;
    }

    public static CallSite site(MethodHandles.Lookup lookup, String name, MethodType type, MethodHandle target, int bound) {
        System.out.println("linking " + name + type);
        return new ConstantCallSite(MethodHandles.insertArguments(target, 0, bound).asType(type));
    }

    public static void show(Object value) {
        System.out.println(value instanceof Throwable thrown ? thrown.getClass() + " " + thrown.getCause().getClass() : value);
    }

    public static class Writer implements Opcodes {
        static Handle method(Class<?> owner, String name) {
            var found = Arrays.stream(owner.getMethods()).filter(it -> it.getName().equals(name)).findFirst().get();
            return new Handle(H_INVOKESTATIC, Type.getInternalName(owner), name, Type.getMethodDescriptor(found), false);
        }

        public static void main(String[] args) throws Exception {
            ClassWriter file = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
            file.visit(V17, ACC_PUBLIC, "Dynamic", null, "java/lang/Object", null);
            MethodVisitor code = file.visitMethod(ACC_PUBLIC | ACC_STATIC, "main", "([Ljava/lang/String;)V", null, null);
            Runnable show = () -> code.visitMethodInsn(INVOKESTATIC, "Bootstraps", "show", "(Ljava/lang/Object;)V", false);
            Handle maximum = new Handle(H_INVOKESTATIC, "java/lang/Math", "max", "(II)I", false);
            var inner = new ConstantDynamic("inner", "J", method(Bootstraps.class, "constant"), 1.5f, "text");
            var outer = new ConstantDynamic("outer", "Ljava/lang/Long;", method(Bootstraps.class, "constant"), inner, Type.getType("(I)V"));
            for (Object constant : new Object[] {
                outer, outer, maximum, Type.getMethodType("([JLjava/util/List;)V"),
                new Handle(H_GETSTATIC, "Bootstraps", "counter", "J", false),
                new Handle(H_NEWINVOKESPECIAL, "java/util/BitSet", "<init>", "(I)V", false),
                new ConstantDynamic("MAY", "Ljava/time/Month;", method(ConstantBootstraps.class, "enumConstant")),
                new ConstantDynamic("_", "Ljava/lang/Object;", method(ConstantBootstraps.class, "invoke"), maximum, 1, 2),
                new ConstantDynamic("MAX_VALUE", "Ljava/lang/Object;", method(ConstantBootstraps.class, "nullConstant")),
            }) {
                code.visitLdcInsn(constant);
                show.run();
            }
            for (int argument : new int[] {1, 9}) {
                code.visitLdcInsn(argument);
                code.visitInvokeDynamicInsn("atLeast", "(I)Ljava/lang/Object;", method(Bootstraps.class, "site"), maximum, 4);
                show.run();
            }
            Label start = new Label();
            Label handler = new Label();
            code.visitTryCatchBlock(start, handler, handler, null);
            code.visitLabel(start);
            code.visitLdcInsn(new ConstantDynamic("NEVER", "Ljava/time/Month;", method(ConstantBootstraps.class, "enumConstant")));
            code.visitInsn(RETURN);
            code.visitLabel(handler);
            show.run();
            code.visitInsn(RETURN);
            code.visitMaxs(0, 0);
            Files.write(Path.of("Dynamic.class"), file.toByteArray());
        }
    }
}
