// Writes Old.class as a Java 1.1 compiler would, with jsr and ret for its finally blocks.
import java.nio.file.Files;
import java.nio.file.Path;
import jdk.internal.org.objectweb.asm.ClassWriter;
import jdk.internal.org.objectweb.asm.Label;
import jdk.internal.org.objectweb.asm.MethodVisitor;
import jdk.internal.org.objectweb.asm.Opcodes;

public class Subroutines implements Opcodes {
    static void log(MethodVisitor code, String text) {
        code.visitVarInsn(ALOAD, 1);
        code.visitLdcInsn(text);
        code.visitMethodInsn(INVOKEVIRTUAL, "java/lang/StringBuffer", "append", "(Ljava/lang/String;)Ljava/lang/StringBuffer;", false);
        code.visitInsn(POP);
    }

    /** try { return 12 / x; } finally { try { log("outer"); } finally { log("inner"); } if (x == 1) return -1; } */
    public static void main(String[] args) throws Exception {
        ClassWriter old = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        old.visit(V1_1, ACC_PUBLIC, "Old", null, "java/lang/Object", null);
        MethodVisitor code = old.visitMethod(ACC_PUBLIC | ACC_STATIC, "divide", "(ILjava/lang/StringBuffer;)I", null, null);
        Label start = new Label(), end = new Label(), thrown = new Label();
        Label outer = new Label(), inner = new Label(), back = new Label();
        code.visitTryCatchBlock(start, end, thrown, null);
        code.visitLabel(start);
        code.visitIntInsn(BIPUSH, 12);
        code.visitVarInsn(ILOAD, 0);
        code.visitInsn(IDIV);
        code.visitVarInsn(ISTORE, 2);
        code.visitLabel(end);
        code.visitJumpInsn(JSR, outer);
        code.visitVarInsn(ILOAD, 2);
        code.visitInsn(IRETURN);

        // Local 2 is an int in one caller of the subroutine and a reference in the other.
        code.visitLabel(thrown);
        code.visitVarInsn(ASTORE, 2);
        code.visitJumpInsn(JSR, outer);
        code.visitVarInsn(ALOAD, 2);
        code.visitInsn(ATHROW);

        code.visitLabel(outer);
        code.visitVarInsn(ASTORE, 3);
        log(code, "outer ");
        code.visitJumpInsn(JSR, inner);
        code.visitVarInsn(ILOAD, 0);
        code.visitInsn(ICONST_1);
        code.visitJumpInsn(IF_ICMPNE, back);
        code.visitInsn(ICONST_M1);
        code.visitInsn(IRETURN);
        code.visitLabel(back);
        code.visitVarInsn(RET, 3);

        code.visitLabel(inner);
        code.visitVarInsn(ASTORE, 4);
        log(code, "inner ");
        code.visitMethodInsn(INVOKESTATIC, "java/lang/System", "gc", "()V", false);
        code.visitVarInsn(RET, 4);
        code.visitMaxs(0, 0);
        Files.write(Path.of("Old.class"), old.toByteArray());
    }
}
