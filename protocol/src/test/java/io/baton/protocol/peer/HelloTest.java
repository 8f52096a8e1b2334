package io.baton.protocol.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HelloTest {
    @ParameterizedTest
    @ValueSource(strings = {"orders", "a,b", "two words"})
    void readsWhatItWrote(String group) {
        var hello = new Hello(new Address("::1", 26379), "abc", 7, group, new Address("db.example", 6379), 5);

        assertThat(hello.encode()).isEqualTo("::1,26379,abc,7," + group + ",db.example,6379,5");
        assertThat(Hello.parse(hello.encode())).isEqualTo(hello);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "h,1,id,1,g,m,1",
                "h,65536,id,1,g,m,1,1",
                "h,1,id,-1,g,m,1,1",
                "h h,1,id,1,g,m,1,1",
                "h,1,,1,g,m,1,1",
                "h,1,id,1,g,m,1,9223372036854775807"
            })
    void otherMessagesAreNotHellos(String text) {
        assertThat(Hello.parseLeniently(text)).isNull();
    }

    @Test
    void portZeroIsReadOnlyOnRequest() {
        assertThat(Hello.parse("h,0,id,1,g,m,1,1")).isNull();
        assertThat(Hello.parseLeniently("h,0,id,1,g,m,1,1").sender()).isEqualTo(new Address("h", 0));
    }

    @Test
    void aServerHearsASentinelWhoseNameIsNotAscii() {
        String text = "b\u00fcro,26379," + "a".repeat(40) + ",1,mymaster,10.0.0.1,6379,0";

        assertThat(Hello.parse(text)).isNull();
        assertThat(Hello.parseLeniently(text).encode()).isEqualTo(text);
    }
}
