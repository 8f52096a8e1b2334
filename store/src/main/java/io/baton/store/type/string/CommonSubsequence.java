package io.baton.store.type.string;

import io.baton.protocol.Bytes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** A longest common subsequence of two strings, as the runs in which it is unbroken in both. */
public final class CommonSubsequence {
    /** So many bytes that both strings have, from these positions on. */
    public record CommonRun(int inFirst, int inSecond, int length) {}

    private CommonSubsequence() {}

    /** The last run comes first. Takes time, and one bit of memory, for each pair of positions. */
    public static List<CommonRun> of(Bytes first, Bytes second) {
        BitSet skipsFirst = choices(first, second);
        List<CommonRun> runs = new ArrayList<>();
        int i = first.length();
        int j = second.length();
        while (i > 0 && j > 0) {
            int length = 0;
            while (length < Math.min(i, j) && first.at(i - length - 1) == second.at(j - length - 1)) {
                length++;
            }
            if (length > 0) {
                i -= length;
                j -= length;
                runs.add(new CommonRun(i, j, length));
            } else if (skipsFirst.get((i - 1) * second.length() + j - 1)) {
                i--;
            } else {
                j--;
            }
        }
        return runs;
    }

    /** For each pair of bytes that differ, whether dropping the first string's leaves more in common. */
    private static BitSet choices(Bytes first, Bytes second) {
        var skipsFirst = new BitSet(Math.multiplyExact(first.length(), second.length()));
        int[] lengths = new int[second.length() + 1];
        for (int i = 0; i < first.length(); i++) {
            int diagonal = 0;
            for (int j = 0; j < second.length(); j++) {
                int above = lengths[j + 1];
                if (above > lengths[j]) {
                    skipsFirst.set(i * second.length() + j);
                }
                lengths[j + 1] = first.at(i) == second.at(j) ? diagonal + 1 : Math.max(above, lengths[j]);
                diagonal = above;
            }
        }
        return skipsFirst;
    }
}
