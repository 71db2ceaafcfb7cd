package org.coaresfs.protocol.message;

import java.util.List;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** A call to a node. Each is safe to deliver twice. The reply that it expects is named on it. */
public sealed interface Request {
  /** The most keys or fragments that one request or reply may list. */
  int MAX_BATCH = 4096;

  /** The largest value of a strict register. */
  int MAX_STRICT_BYTES = 1 << 20;

  /**
   * A request that a node serves only in the view with this revision. Otherwise it answers {@link
   * Reply.Stale} or {@link Reply.Behind}. That one rule seals configurations and fences epochs.
   */
  sealed interface InView extends Request {
    long revision();
  }

  /** Gets {@link Reply.Description}, also from a node that is in no volume. */
  record Describe() implements Request {}

  /** Teaches a decided view. Gets {@link Reply.Done} once it, or a newer one, is synced. */
  record Learn(View view) implements Request {}

  /** Gets {@link Reply.SpaceReport}. */
  record Space() implements Request {}

  /** A call in a service's own format. Gets {@link Reply.ServiceReply}. */
  record ServiceCall(Service service, Bytes payload) implements Request {}

  /**
   * The get-data of a strict register. Gets {@link Reply.StrictState} or {@link Reply.Refused}.
   *
   * @param claim the tag to claim, or {@link Tag#ZERO} for a plain read
   * @param cached the tag whose value the caller has, and need not be sent
   */
  record GetStrict(long revision, long configuration, RegisterKey key, Tag claim, Tag cached)
      implements InView {}

  /**
   * The put-data of a strict register, in the newest configuration. Gets {@link Reply.Done} or
   * {@link Reply.Refused}.
   *
   * @param nextClaim claimed along with the put, or {@link Tag#ZERO}
   */
  record PutStrict(long revision, RegisterKey key, Tag tag, Tag nextClaim, Bytes value)
      implements InView {}

  /** The get-data of a coverable register. Gets {@link Reply.Elements} from {@code floor} up. */
  record QueryList(long revision, long configuration, RegisterKey key, Tag floor)
      implements InView {}

  /** The put-data of a coverable register, in the newest configuration. Gets {@link Reply.Done}. */
  record PutElement(long revision, RegisterKey key, Tag tag, Fragment element) implements InView {}

  /** Says that a tag is at a quorum, so that older elements may go. Gets {@link Reply.Done}. */
  record MarkComplete(long revision, RegisterKey key, Tag tag) implements InView {}

  /** Gets {@link Reply.Held}. With {@code stamp}, those held are stamped with the epoch. */
  record HaveFragments(long revision, List<FragmentId> ids, boolean stamp) implements InView {}

  /** Stores and stamps a fragment. Gets {@link Reply.Done}. */
  record PutFragment(long revision, FragmentId id, Fragment fragment) implements InView {}

  /** Gets {@link Reply.FragmentData}, cut short at the fragment's end, or {@link Reply.Missing}. */
  record GetFragment(FragmentId id, int offset, int length) implements Request {
    public static GetFragment whole(FragmentId id) {
      return new GetFragment(id, 0, BlockSizes.LIMIT_BYTES);
    }
  }

  /**
   * Gets {@link Reply.Keys}: the first {@code limit} above {@code after}; fewer only at the end.
   */
  record ListKeys(long revision, long configuration, KeyKind kind, Bytes after, int limit)
      implements InView {}
}
