/** What the builder records for reflection, and the calls that reflection makes. */
package rookery.reflect;
