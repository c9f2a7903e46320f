#include "motion/order.h"

motion::Order motion::orders[AXES];
