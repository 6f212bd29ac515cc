/* Circular, doubly linked lists whose links lie inside the items. A head is a link of its own. */
#pragma once

#include "lib/types.h"

struct list {
	struct list *next, *prev;
};

/* Initialises a static head: struct list queue = LIST_EMPTY(queue); */
#define LIST_EMPTY(head)                                                                           \
	{                                                                                          \
		&(head), &(head)                                                                   \
	}

static inline void list_init(struct list *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_is_empty(const struct list *head)
{
	return head->next == head;
}

static inline void list_insert_before(struct list *place, struct list *link)
{
	link->next = place;
	link->prev = place->prev;
	place->prev->next = link;
	place->prev = link;
}

static inline void list_append(struct list *head, struct list *link)
{
	list_insert_before(head, link);
}

static inline void list_prepend(struct list *head, struct list *link)
{
	list_insert_before(head->next, link);
}

static inline void list_remove(struct list *link)
{
	link->prev->next = link->next;
	link->next->prev = link->prev;
}

/* The first item, or NULL. */
#define list_first(head, type, member)                                                             \
	(list_is_empty(head) ? NULL : container_of((head)->next, type, member))

/* Declares `item` and visits each in turn. The body may remove `item`, but no other. */
#define list_for_each(item, head, type, member)                                                    \
	for (type *item = container_of((head)->next, type, member), *item##_next;                  \
	     &item->member != (head) &&                                                            \
	     (item##_next = container_of(item->member.next, type, member));                        \
	     item = item##_next)
