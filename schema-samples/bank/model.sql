-- Each account is one person's. Its orders belong to the same person.
CREATE TABLE accounts (
  accounts__id @user_id,
  email @sensitive,
  branch REFERENCES branches
);

-- Nothing in it is about a person, so it is shown as it is.
CREATE TABLE branches @public;
