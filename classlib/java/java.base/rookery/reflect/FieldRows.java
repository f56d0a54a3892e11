package rookery.reflect;

import rookery.vm.Abi;
import rookery.vm.Native;

/** The table of fields that every class record has. It serves those who need no {@code Field}. */
public final class FieldRows {
    private FieldRows() {}

    /** The address of the row; 0 if the class declares no field of this name. */
    public static int find(Class<?> owner, String name) {
        int row = Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_START);
        for (int left = Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_COUNT); left > 0; left--) {
            if (name.equals(Native.programRef(row + Abi.FIELD_NAME))) {
                return row;
            }
            row += Abi.FIELD_BYTES;
        }
        return 0;
    }

    /** 0 for a static that the image does not store. */
    public static int offset(int row) {
        return Native.programInt(row + Abi.FIELD_OFFSET);
    }

    public static int modifiers(int row) {
        return Native.programInt(row + Abi.FIELD_ACCESS);
    }

    public static boolean hasType(int row, Class<?> type) {
        return type.descriptorString().equals(Native.programRef(row + Abi.FIELD_DESCRIPTOR));
    }
}
