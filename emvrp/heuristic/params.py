"""Every tuned value of the search, with its unit. The ants' published parameters are in `settings.py`.

A step is one ruin and recreate. An effort is a number of steps for each customer. Temperatures are multiples of a
typical arc's energy, and penalties of `penalty_units`, so no value depends on a problem's own units.
"""

# Budgets
STEPS_PER_ITERATION = 1000  # on each worker
ITERATIONS_PER_SECOND = 200  # roughly; it only decides into how many rounds a time limit is cut

# Districts and clustering
LARGEST_WHOLE_DISTRICT = 600  # customers; a larger day is cut
DISTRICT_SIZE = 250  # customers
CLUSTERING_ITERATIONS, PAPER_CLUSTERING_ITERATIONS = 4, 30
CLUSTERING_TIME_SHARE = 0.2  # the most of the ants' time
CLUSTER_ROOM = 1.1  # the capacity of an unlimited fleet's clusters, over the demand
HOME_PREFERENCE = 100  # how much likelier a cluster's seed is to lie near its vehicle's own depot

# Ants. The first four hold only ahead of annealing.
ANTS = 10  # in each iteration
ANT_ITERATIONS = 20
ANT_WORK = 4000  # the most iterations × customers
ANT_TIME_SHARE = 0.03  # after this much of the time, no further iteration begins
ORDERING_TIME_SHARE = 0.9  # the most of the ants' time for Restricted Ant's clusters
ANT_TRIES = 8  # first customers that the evaluator may refuse, before an ant takes the next vehicle
NEGLIGIBLE_WEIGHT = 0.01  # an ant stops reading arcs when the rest weigh this share of those read
P_BEST = 0.05  # equation 15
STAGNATION = 0.3  # the share of the iterations without progress after which the pheromones are reset
REPAIR_EFFORT, REPAIR_TEMPERATURE = 8, 0.3
PAPER_REPAIR_ITERATIONS = 2000

# VNS
DESCENT_NEIGHBOURS = 12
WIDEST_SHAKE = 2  # random moves
VNS_WORK = 1500.0  # under rules: the most stops that a VNS may walk, for each customer
VNS_PENALTY_STEP = 1.2  # the factor on the penalties after a VNS that ends infeasible

# Neighbours
NEIGHBOURS = 64  # listed for each customer
TYPICAL_NEIGHBOURS = 5  # a typical arc leads to one of these
WAIT_WEIGHT = 0.02  # of unavoidable waiting in the distance between neighbours, where lateness weighs 1

# Penalties
FIRST_PENALTY, LEAST_PENALTY, STRICT_PENALTY, MOST_PENALTY = 0.1, 1e-3, 1e3, 1e5
PENALTY_STEP = 1.06  # the factor by which each is raised or lowered
PENALTY_INTERVAL = 100  # steps
TYPICAL_DETOUR = 0.2  # what one customer too many adds to a route, as a share of the way from the depot
HARD_RULE_WEIGHT = 1e4  # of a rule that no small change can mend, so that the search never lingers in breach
MOST_VIOLATION = 2.5  # customers too many; with more, a plan sheds a route and rebuilds it in haste
VIOLATION_WEIGHTS = (1, 0.25, 0.25, 0.25)  # by limit: it is overload that lets a whole route go
FAULT_SHARE = 0.15  # of an infeasible plan's steps, which aim at a route at fault

# Ruin. Each of the first three is the mean number removed: the fewest, how many more for each stop, and the most.
PLAIN_RUIN, RULED_RUIN, TIMED_RUIN = (5.0, 0.21, 9.5), (5.5, 0.4, 12.0), (6.5, 0.35, 19.0)
SHORT_STRING, LONGEST_STRING = 3, 18  # the range of a step's longest string
SPLIT_STRING_SHARE = 0.6
SPARED_RUN = 33  # customers that a split string spares on average, if the route has as many
MOST_RECALLED = 12  # customers that are left out, and offered again in one step

# Recreate
INSERTION_NEIGHBOURS = 8  # a customer is tried in the routes of these
WIDE_SHARE, FEW_ROUTES = 0.1, 5  # of the steps, which also try distant routes: all, where there are so few
THOROUGH_INTERVAL = 20  # steps, or as many as there are customers; one of them takes no short cut
BLINK_RATE = 0.01  # the chance of overlooking an insertion
RANDOM_ORDER_SHARE, HEAVIEST_FIRST_SHARE = 0.3, 0.23  # of the steps; the rest take the farthest first
RICHEST_FIRST_SHARE = 0.4  # of the steps, where there are rewards
PRIZE_BOOST_SHARE, MOST_PRIZE_BOOST = 0.3, 6.0  # of the steps; a factor

# Kicks
KICK_SHARE = 0.4  # of the steps
KICK_TRIES, KICK_NEIGHBOURS = 8, 10
KICK_NEARBY_SHARE = 0.9  # of the tries, whose partner is a neighbour

# Population
LARGEST_POPULATION_ALONE = 249  # customers; a larger day is first annealed as one plan, in parts
LARGEST_POPULATION = 1200  # customers
FINISHING_SHARE = 0.1  # of such a day's budget
ELITE_SIZE, STARTING_PLANS = 6, 12
EXPLORATION_SHARE = 0.25  # of the budget, in which each round anneals new starting plans
EXPLORING_TEMPERATURES = (4.0, 1.0)  # the hotter suits tight limits, whose few good plans lie far apart
REHEATING_TEMPERATURES = (0.12, 0.2, 0.4, 1.0)
LAST_TEMPERATURE, COLDEST = 0.08, 0.02  # where the last round starts, and the highest at which any ends
ROUND_LENGTH, SHORTEST_ROUND = 3.5, 4000  # steps, the first in units of √(customers × the budget's steps)
EXPLORING_ROUND, SLOWER_WITH_RULES = 0.01, 6  # steps, in units of customers³; a factor, for windows too
POLISHING_STEPS = 200  # under rules

# Set partitioning
RECOMBINATION_INTERVAL = 0.1  # as a share of the budget
RECOMBINATION_TIME_SHARE = 0.8  # the most of a round
POOL_SIZE = 6000  # routes
POOLING_FROM = 0.8  # routes are pooled from this share of a round on
POOLING_TEMPERATURE = 0.3  # and, of one plan in parts, below this
MIP_COLUMNS, MIP_NODES = 500, 50  # with twice the columns, HiGHS needs seconds to find anything
REGION_COLUMNS = (200, 600)
REGION_BLUR = 1.5  # a route may seem this many times as far, so that one place yields many regions

# One plan, in parts
HOTTEST, HOTTEST_WITH_WINDOWS = 1.3, 7.0  # windows make a plan's arcs longer than the typical ones
WARM, COLD = 1.0, 0.04  # where the cooling of a user's plan or a hurried one starts; where any ends
EFFORT_TO_COOL = 600  # from the hottest; with less, the search is hurried
ROUND_EFFORT, MOST_ROUNDS = 80, 60  # each round costs a group its matrices
GROUP_SIZE, LARGEST_GROUP = 750, 1800  # customers
FEWEST_ROUTES = 4  # in a group
MENDING_ROUNDS = 4
RETRY_SHARE, EFFORT_BEFORE_RETRIES = 0.4, 1000  # the share is of the effort beyond that
RETRY_EFFORT = 300  # of each round
RETRY_GROUP_SIZES = (90, 260)  # customers
RETRY_TEMPERATURES, RETRY_COLD = (0.12, 0.55), 0.025  # the first two are shares of the hottest
INFEASIBLE_GROUP_CLAIM = 10  # a factor on a group's claim to idle vehicles
AWAY_CLAIM = 0.1  # and one on its claim to those of other depots
LONGEST_WHOLE_ROUTE, SECTION_SIZE = 1200, 400  # customers; a longer route is improved a section at a time
SWEEP_LOOKAHEAD = 50  # customers that do not fit, and that a vehicle may pass over
SWEEP_ROUTE, SWEEP_LEEWAY = 200, 1.5  # a first route's most stops: so many, or that many times its share
