package io.baton.protocol.resp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplyTest {
    @ParameterizedTest
    @CsvSource({
        "LOADING Redis is loading the dataset in memory,LOADING",
        "BUSY Redis is busy running a script.,BUSY",
        "BUSYKEY Target key name already exists.,OTHER",
        "ERROR no,ERR",
        "ERR: no,ERR",
        "INPROG,INPROG",
        "ERR the server is LOADING,ERR",
        "'',OTHER"
    })
    void theCodeIsTheWholeFirstWord(String text, ErrorCode code) {
        assertThat(new Reply.Failure(text).code()).isEqualTo(code);
    }

    @ParameterizedTest
    @CsvSource({
        "NOAUTH Authentication required.,true,true",
        "NOPERM no permissions,true,true",
        "ERR operation not permitted,true,false",
        "WRONGPASS invalid password,false,true",
        "ERR unknown command,false,false"
    })
    void errorsAboutLoggingInAreRecognised(String text, boolean asksForLogin, boolean rejectsCredentials) {
        assertThat(new Reply.Failure(text).asksForLogin()).isEqualTo(asksForLogin);
        assertThat(new Reply.Failure(text).rejectsCredentials()).isEqualTo(rejectsCredentials);
    }
}
