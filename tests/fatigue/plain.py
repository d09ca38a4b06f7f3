"""A slow, plain life: cycle by cycle, with no bins. It shares only K and the law."""

import numpy as np


def rainflow(signal):
    """The places of both ends of each cycle in a signal that repeats."""
    start, stack, cycles = int(np.argmax(signal)), [], []
    for place in [*range(start, len(signal)), *range(start + 1)]:
        if stack and signal[place] == signal[stack[-1]]:
            continue
        if len(stack) > 1:
            before, last = signal[stack[-2]], signal[stack[-1]]
            if (last - before) * (signal[place] - last) > 0:
                stack.pop()
        stack.append(place)
        while len(stack) > 2:
            first, second, third = (signal[each] for each in stack[-3:])
            if abs(third - second) < abs(second - first):
                break
            cycles.append((stack[-3], stack[-2]))
            del stack[-3:-1]
    return cycles


def repeats_until(K_at, law, sizes, until, parts, constant_shape=False):
    """Repeats of a record, until a size reaches its limit.

    Within each of the record's `parts`, a tip goes as far as the fastest of its points.
    K_at(sizes, places) is the whole K at those places of the record: by tip, point and place.
    """
    sizes, repeats, points = np.array(sizes, dtype=float), 0, len(parts)
    while True:
        K, starting = K_at(sizes, np.arange(points)), {}
        for tip, point in np.ndindex(K.shape[:2]):
            for ends in rainflow(K[tip, point]):
                starting.setdefault(min(ends) // 2, []).append((tip, point, ends))
        if not starting:
            return np.inf
        before, part = sizes, None
        for pair, cycles in sorted(starting.items()):
            places = sorted({place for *_, ends in cycles for place in ends})
            if part != parts[2 * pair]:
                part, grown = parts[2 * pair], np.zeros(K.shape[:2])
            K, so_far = K_at(sizes, places), grown.max(axis=1)
            for tip, point, ends in cycles:
                low, high = sorted(K[tip, point, places.index(end)] for end in ends)
                if high > 0 or law.grows_when_shut:
                    R = low / high if high > 0 else -1
                    grown[tip, point] += np.ravel(law.rate(high - low, R, sizes[tip]))[0]
            growth = grown.max(axis=1) - so_far
            sizes = sizes + (sizes * max(growth / sizes) if constant_shape else growth)
            if (sizes >= until).any():
                return repeats + (2 * pair + 1) / points
        if (sizes == before).all():
            return np.inf
        repeats += 1
