package org.coaresfs.node.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdminSocketTest {
  @TempDir Path directory;

  private static AdminReply.Done echo(AdminRequest request, AdminListener listener) {
    listener.progress(new AdminReply.Progress("moving", 1, 2));
    listener.notice("two\nlines");
    if (request instanceof AdminRequest.Gc) {
      throw new AdminException(AdminException.Kind.CONFLICT, "too late");
    }
    return AdminReply.Done.of(List.of(request.toString()));
  }

  @Test
  void carriesRequestProgressAndResultAlsoAtALongPath() throws IOException {
    Path socket = Files.createDirectories(directory.resolve("x".repeat(200))).resolve("admin.sock");
    AdminRequest request =
        new AdminRequest.Init(
            List.of("a:1"), "\"odd\"\n", Optional.of(new AdminRequest.Sizes(1, 2, 3)));
    List<Object> heard = new ArrayList<>();
    try (AdminServer server = AdminServer.start(socket, AdminSocketTest::echo)) {
      AdminReply.Done done =
          new AdminClient(socket)
              .execute(
                  request,
                  new AdminListener() {
                    @Override
                    public void progress(AdminReply.Progress progress) {
                      heard.add(progress);
                    }

                    @Override
                    public void notice(String text) {
                      heard.add(text);
                    }
                  });
      assertThat(done.lines()).containsExactly(request.toString());
      assertThat(heard).containsExactly(new AdminReply.Progress("moving", 1, 2), "two\nlines");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
          .isEqualTo("rw-------");
    }
    assertThat(socket.getParent()).isEmptyDirectory();
  }

  @Test
  void failuresKeepTheirKind() throws IOException {
    Path socket = directory.resolve("admin.sock");
    try (AdminServer server = AdminServer.start(socket, AdminSocketTest::echo)) {
      assertThatThrownBy(
              () -> new AdminClient(socket).execute(new AdminRequest.Gc(), AdminListener.SILENT))
          .isInstanceOfSatisfying(
              AdminException.class,
              e -> assertThat(e.kind()).isEqualTo(AdminException.Kind.CONFLICT))
          .hasMessage("too late");
    }
    assertThatThrownBy(
            () -> new AdminClient(socket).execute(new AdminRequest.Gc(), AdminListener.SILENT))
        .hasMessageContaining("cannot reach a node at " + socket);
  }

  @Test
  void aNodeThatDoesNotKnowACommandIsCalledTooOld() throws IOException {
    Path socket = directory.resolve("admin.sock");
    AdminHandler old =
        (request, listener) -> {
          throw JsonRecords.malformed("its type is missing or unknown");
        };
    try (AdminServer server = AdminServer.start(socket, old)) {
      assertThatThrownBy(
              () -> new AdminClient(socket).execute(new AdminRequest.Gc(), AdminListener.SILENT))
          .hasMessageContainingAll("too old for this command", "upgrade it");
    }
  }

  @Test
  void badLinesEndTheirConnectionAndNothingElse() throws IOException {
    Path socket = directory.resolve("admin.sock");
    try (AdminServer server = AdminServer.start(socket, AdminSocketTest::echo)) {
      assertThat(answerTo(socket, "hello\n")).contains("not valid JSON");
      assertThat(answerTo(socket, "{\"version\":2,\"type\":\"status\"}\n"))
          .contains("admin protocol 2");
      assertThat(answerTo(socket, "{\"version\":1,\"type\":\"reconfigure\",\"dryrun\":true}\n"))
          .contains("dryrun", "unknown");
      assertThat(answerTo(socket, " ".repeat(AdminLines.MAX_REQUEST_BYTES + 1)))
          .contains("longer than");
      assertThat(
              new AdminClient(socket)
                  .execute(new AdminRequest.Status(), AdminListener.SILENT)
                  .lines())
          .containsExactly(new AdminRequest.Status().toString());
    }
  }

  @Test
  void aNodeOfTheFirstReleaseIsAskedAgainForAPlainStatus() throws IOException {
    Path socket = directory.resolve("admin.sock");
    AdminHandler old =
        (request, listener) -> {
          if (((AdminRequest.Status) request).detailed().isPresent()) {
            throw JsonRecords.malformed("field \"detailed\" is unknown");
          }
          return AdminReply.Done.of(List.of("plain"));
        };
    try (AdminServer server = AdminServer.start(socket, old)) {
      assertThat(
              new AdminClient(socket)
                  .execute(new AdminRequest.Status(), AdminListener.SILENT)
                  .lines())
          .containsExactly("plain");
    }
  }

  private static String answerTo(Path socket, String line) throws IOException {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      channel.write(ByteBuffer.wrap(line.getBytes(UTF_8)));
      byte[] reply = AdminLines.read(Channels.newInputStream(channel), 4096).orElseThrow();
      return ((AdminReply.Failed) AdminLines.decode(AdminReply.class, reply)).message();
    }
  }
}
