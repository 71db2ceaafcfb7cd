package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A directory on the way to an answer, which only the asker may enter. Its monitor guards the
 * answer, which is worked out once.
 */
final class Inquiry implements Node {
  private final Answers answers;
  private final Question question;
  private final Past.Request request;
  private final Stat stat;
  private final long parent;
  private @Nullable EntryNode found;

  private Inquiry(
      Answers answers, Question question, Past.Request request, Stat stat, long parent) {
    this.answers = answers;
    this.question = question;
    this.request = request;
    this.stat = stat;
    this.parent = parent;
  }

  static Inquiry begin(Answers answers, Caller caller, long directory, Question question) {
    long asker = ((long) caller.uid() << Integer.SIZE) | Integer.toUnsignedLong(caller.gid());
    Stat stat = enclosure(Numbers.hashed(directory, asker, question.name()), caller.uid());
    Past.Request request = new Past.Request(directory, List.of(), User.of(caller));
    return new Inquiry(answers, question, request, stat, directory);
  }

  @Override
  public Stat stat() {
    return stat;
  }

  @Override
  public long parent() {
    return parent;
  }

  @Override
  public Optional<Node> child(Bytes name) throws IOException {
    if (request.path().size() == question.names()) {
      return name.equals(Question.ANSWER) ? answer() : Optional.empty();
    }
    List<Bytes> path = Stream.concat(request.path().stream(), Stream.of(name)).toList();
    return Optional.of(
        new Inquiry(
            answers,
            question,
            new Past.Request(request.directory(), path, request.viewer()),
            enclosure(Numbers.hashed(stat.inode(), 0, name), stat.uid()),
            stat.inode()));
  }

  @Override
  public Bytes xattr(Bytes name) throws IOException {
    EntryNode answer;
    synchronized (this) {
      answer = found;
    }
    if (answer != null && name.equals(Question.CAVEAT)) {
      return Bytes.utf8(answer.entry().caveat().orElse(""));
    } else if (answer != null && name.equals(Question.INODE)) {
      return Bytes.utf8(Long.toString(answer.entry().attributes().id().value()));
    }
    throw new ErrnoException(Errno.ENODATA);
  }

  private Optional<Node> answer() throws IOException {
    long number = Numbers.hashed(stat.inode(), 0, Question.ANSWER);
    if (question.kind() == Question.Kind.VERSIONS || question.kind() == Question.Kind.REMOVED) {
      // It may be large, so only the table of nodes keeps it.
      List<PastVersion> list = answers.list(question, request);
      return list.isEmpty()
          ? Optional.empty()
          : Optional.of(new Report(number, stat.uid(), VersionList.encode(list)));
    }
    synchronized (this) {
      if (found != null) {
        return Optional.of(found);
      }
    }
    Optional<PastEntry> entry = answers.entry(question, request);
    if (entry.isEmpty()) {
      return Optional.empty();
    }
    EntryNode node = EntryNode.of(entry.get(), number, stat.inode(), numbering(number));
    synchronized (this) {
      found = found == null ? node : found;
      return Optional.of(found);
    }
  }

  /** History may show a moved directory in two places, and the kernel allows it only one. */
  private static EntryNode.Numbering numbering(long tree) {
    return (directory, name, attributes) ->
        attributes.isDirectory()
            ? Numbers.hashed(directory, 0, name)
            : Numbers.hashed(tree, attributes.id().value(), Bytes.EMPTY);
  }

  private static Stat enclosure(long number, int uid) {
    return Node.madeUp(number, Stat.DIRECTORY | 0500, uid, 0);
  }
}
