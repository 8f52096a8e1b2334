package io.baton.store.type.string;

import static io.baton.store.type.Store.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.StringValue;
import io.baton.store.type.Store;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What strings encode, against the slow and obvious way. */
class BitsAndHyperLogLogTest {
    @RegisterExtension
    final Store store = new Store();

    private final Random random = new Random(1);

    @Test
    void bitsAreCountedAndFoundInAnyRange() {
        ByteBuffer bytes = ByteBuffer.allocate(37);
        var model = new BitSet();
        for (int step = 0; step < 5000; step++) {
            int to = 1 + random.nextInt(bytes.limit() * Byte.SIZE);
            int from = random.nextInt(to);
            boolean one = random.nextInt(8) == 0;
            Bits.set(bytes, to - 1, 1, one ? 1 : 0);
            model.set(to - 1, one);
            assertThat(Bits.count(bytes, from, to))
                    .isEqualTo(model.get(from, to).cardinality());
            assertThat(Bits.find(bytes, true, from, to))
                    .isEqualTo(model.nextSetBit(from) < to ? model.nextSetBit(from) : -1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 1000, 50_000})
    void hyperLogLogKeepsTheHighestRankOfEachRegister(int count) {
        StringValue string = store.keyspace.database(0).putString(KEY, HyperLogLog.empty(), Entry.NEVER);
        HyperLogLog log = store.values.hyperLogLog(string);
        byte[] model = new byte[HllRegisters.COUNT];
        for (int i = 0; i < count; i++) {
            long hash = HllRegisters.hash(Bytes.of(i));
            int index = HllRegisters.indexOf(hash);
            assertThat(log.add(Bytes.of(i))).isEqualTo(HllRegisters.rankOf(hash) > model[index]);
            model[index] = (byte) Math.max(model[index], HllRegisters.rankOf(hash));
        }
        log.save();

        assertThat(store.values.hyperLogLog(string).registers()).isEqualTo(model);
        assertThat((double) HllRegisters.estimate(model)).isBetween(0.97 * count, 1.03 * count);
    }
}
