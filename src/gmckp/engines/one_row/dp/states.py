"""The dynamic program's memory: two lists of states, and the pages of their histories.

This is the only memory that can grow past the size of the problem, so the limit is kept here.
Passing it, or a failed allocation, raises MemoryError and leaves the store safe to release.
"""

import cython
from cython.cimports.gmckp.engines.one_row.dp.states import Page, State, prefer_huge_pages
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.stdlib import free, malloc, realloc


class Store:
    def __dealloc__(self) -> None:
        self.release()

    def reserve(self, states: i64) -> cython.int:
        """Make room in the next list, whose contents are lost."""
        if states <= self.next_room:
            return 0
        free(self.next)
        self.next = cython.NULL
        self.next_room = 0
        room = self._affordable(states, cython.sizeof(State))
        self.next = cython.cast(cython.pointer[State], malloc(room * cython.sizeof(State)))
        if not self.next:
            with cython.gil:
                raise MemoryError
        prefer_huge_pages(self.next, room * cython.sizeof(State))
        self.next_room = room
        return 0

    def turn(self) -> cython.void:
        self.now, self.next = self.next, self.now
        self.now_room, self.next_room = self.next_room, self.now_room

    def archive(self, first: i64, end: i64, number: i64) -> cython.int:
        """Move these states' recent moves to pages. Page 0 stands for no earlier moves."""
        needed = self.page_count + end - first + 1
        if needed > self.page_room:
            self.page_room = 0
            room = self._affordable(needed, cython.sizeof(Page))
            grown = realloc(self.pages, room * cython.sizeof(Page))
            if grown:
                self.pages, self.page_room = cython.cast(cython.pointer[Page], grown), room
            if not grown or needed >> 32:
                with cython.gil:
                    raise MemoryError
        for index in range(first, end):
            history = cython.address(self.now[index].history)
            if history.recent:
                self.page_count += 1
                self.pages[self.page_count] = Page(history[0], number)
                history.recent, history.earlier = 0, self.page_count
        return 0

    def release(self) -> cython.void:
        free(self.now)
        free(self.next)
        free(self.pages)
        self.now = cython.NULL
        self.next = cython.NULL
        self.pages = cython.NULL
        self.now_room = self.next_room = self.page_room = self.page_count = 0

    def bytes_used(self) -> i64:
        states: i64 = (self.now_room + self.next_room) * cython.sizeof(State)
        return states + self.page_room * cython.sizeof(Page)

    def _affordable(self, needed: i64, size: i64) -> i64:
        """Room for at least `needed` records: twice that if the limit allows."""
        most = (self.memory_limit - self.bytes_used()) // size
        if needed > most:
            with cython.gil:
                raise MemoryError
        return min(2 * needed + 64, needed + (most - needed) // 4)
