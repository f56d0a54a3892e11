package jdk.internal.reflect;

import java.util.Arrays;
import rookery.reflect.ClassInfo;

/** The constants that a class's annotations name, for the JDK's parser. */
public final class AnnotationConstants extends ConstantPool {
    private final ClassInfo info;

    public AnnotationConstants(ClassInfo info) {
        this.info = info;
    }

    private int place(int index) {
        int place = Arrays.binarySearch(info.constantIndexes, (char) index);
        if (place < 0) {
            throw new IllegalArgumentException("Wrong type at constant pool index");
        }
        return place;
    }

    @Override
    public String getUTF8At(int index) {
        return info.texts[place(index)];
    }

    @Override
    public long getLongAt(int index) {
        return info.numbers[place(index)];
    }

    @Override
    public int getIntAt(int index) {
        return (int) getLongAt(index);
    }

    @Override
    public float getFloatAt(int index) {
        return Float.intBitsToFloat(getIntAt(index));
    }

    @Override
    public double getDoubleAt(int index) {
        return Double.longBitsToDouble(getLongAt(index));
    }
}
