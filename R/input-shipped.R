#' Flights from New York in 2013
#'
#' Two summaries of the flights that left New York's three airports (JFK, LaGuardia and Newark) in
#' 2013. They cover departures scheduled from 6:00 to 21:59 to the 40 busiest destinations, and
#' leave out cancelled flights.
#'
#' @format `nyc_departures` is a 16 x 8 x 12 array: the percentage of departures that left 15
#'   minutes late or more, by `destination`, `hour` and `month`. The hours are two-hour slots, from
#'   `06-08` to `20-22`. It has the 16 destinations with a flight in every slot of every month, so
#'   no cell is missing.
#'
#'   `nyc_delays` is a data frame with one row for each combination that had a flight:
#'   \describe{
#'     \item{`destination`}{Text: the airport's three-letter code.}
#'     \item{`hour`}{An integer: the scheduled hour of departure, in local time.}
#'     \item{`month`}{A factor, from `Jan` to `Dec`.}
#'     \item{`flights`}{An integer: the number of departures.}
#'     \item{`delay`}{Their mean departure delay in minutes; negative if they left early.}
#'   }
#' @source The US Bureau of Transportation Statistics, by way of Hadley Wickham's R package
#'   nycflights13 (version 1.0.2, licence CC0).
#' @examples
#' nyc_departures[c("BOS", "LAX", "ORD"), , "Jul"]
#' head(nyc_delays)
#' @name nyc_departures
#' @aliases nyc_delays
#' @docType data
#' @usage
#' nyc_departures
#' nyc_delays
#' @keywords datasets
NULL
